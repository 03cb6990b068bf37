/* Memory that is freed all at once, for the many small arrays that live and die together. */
#pragma once
#include "core/error.h"

typedef struct PoolBlock PoolBlock;
typedef struct {
  PoolBlock *last;
} Pool; /* starts as {0} */

/* `count` zeroed items into *pointer. */
#define PoolNew(pool, count, pointer) PoolTake(pool, (size_t)(count) * sizeof(**(pointer)), pointer)
PetscErrorCode PoolTake(Pool *pool, size_t bytes, void *pointer);
PetscErrorCode PoolEmpty(Pool *pool);

/* An array in a pool that grows as it is appended to. It starts as {0}. */
#define LIST(Type)                                                                                           \
  struct {                                                                                                   \
    Type *item;                                                                                              \
    PetscInt count, room;                                                                                    \
  }
#define ListAppend(pool, list, ...)                                                                          \
  do {                                                                                                       \
    if ((list)->count == (list)->room)                                                                       \
      PetscCall(PoolGrow(pool, sizeof *(list)->item, &(list)->room, &(list)->item));                         \
    (list)->item[(list)->count] = __VA_ARGS__;                                                               \
    (list)->count++;                                                                                         \
  } while (0)
PetscErrorCode PoolGrow(Pool *pool, size_t size, PetscInt *room, void *pointer);

/* A NUL-terminated copy. */
PetscErrorCode PoolCopy(Pool *pool, const char *text, size_t length, char **copy);

/* Asks for huge pages under a large array that has not been touched yet. They spare its sweeps most misses of
   the address cache. */
void PreferHugePages(void *array, size_t bytes);
