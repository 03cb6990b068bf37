#include "core/pool.h"
#include <stddef.h>
#include <sys/mman.h>

struct PoolBlock {
  PoolBlock *previous;
  max_align_t bytes[];
};

PetscErrorCode PoolTake(Pool *pool, size_t bytes, void *pointer)
{
  PoolBlock *block;

  PetscCall(PetscMalloc(sizeof *block + bytes, &block));
  block->previous = pool->last;
  pool->last = block;
  memcpy(pointer, &(void *){memset(block->bytes, 0, bytes)}, sizeof(void *));
  return 0;
}

PetscErrorCode PoolEmpty(Pool *pool)
{
  for (PoolBlock *block; (block = pool->last);) {
    pool->last = block->previous;
    PetscCall(PetscFree(block));
  }
  return 0;
}

PetscErrorCode PoolGrow(Pool *pool, size_t size, PetscInt *room, void *pointer)
{
  void *before, *after;

  CheckInput(*room < PETSC_MAX_INT / 16, "the input has over %d items of one kind, which is the limit",
             PETSC_MAX_INT / 16);
  memcpy(&before, pointer, sizeof before);
  PetscCall(PoolTake(pool, size * (2 * *room + 4), &after));
  if (before) memcpy(after, before, size * *room);
  memcpy(pointer, &after, sizeof after);
  *room = 2 * *room + 4;
  return 0;
}

PetscErrorCode PoolCopy(Pool *pool, const char *text, size_t length, char **copy)
{
  PetscCall(PoolNew(pool, length + 1, copy));
  memcpy(*copy, text, length);
  return 0;
}

void PreferHugePages(void *array, size_t bytes)
{
  const size_t page = (size_t)2 << 20, skipped = -(uintptr_t)array % page;

  if (bytes >= skipped + page)
    (void)madvise((char *)array + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
}
