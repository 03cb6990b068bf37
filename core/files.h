/* Reading users' text, and writing so that a file is either whole or absent. */
#pragma once
#include "core/error.h"
#include <jansson.h>

/* The file as NUL-terminated UTF-8 with \n line ends, whatever its byte-order mark, UTF-16 or line ends.
   The caller frees it with PetscFree. */
PetscErrorCode FileReadText(const char *path, char **text);

/* The bytes as they are, followed by a NUL. Likewise freed. */
PetscErrorCode FileReadBytes(const char *path, char **bytes, size_t *size);

/* In any letter case. `ending` has its dot. */
bool FileNameEnds(const char *path, const char *ending);

/* A name beside `path` to write under, and the rename that then puts it in place. */
PetscErrorCode FileTemporaryName(const char *path, char temporary[PETSC_MAX_PATH_LEN]);
PetscErrorCode FileCommit(const char *temporary, const char *path);

/* A text file that is printed piece by piece, under a temporary name until it is closed. */
typedef struct {
  FILE *stream;
  char path[PETSC_MAX_PATH_LEN], temporary[PETSC_MAX_PATH_LEN];
} Draft;
PetscErrorCode DraftOpen(const char *path, Draft *draft);
PetscErrorCode DraftClose(Draft *draft);

/* JSON has no NaN, so that is null; and null, or anything but a number, is read as NaN. */
json_t *JsonNumber(double value);
double JsonNumberOf(const json_t *value);

/* JSON takes only valid UTF-8, which a path need not be: in other text, bytes beyond ASCII become '?'. */
json_t *JsonText(const char *text);

/* Numbers keep all their digits. */
PetscErrorCode FileWriteJson(const char *path, const json_t *value);
PetscErrorCode FileReadJson(const char *path, json_t **value);

/* Writes `size` bytes, under a temporary name first. */
PetscErrorCode FileWriteBytes(const char *path, const void *bytes, size_t size);

/* Sixteen hexadecimal digits that tell contents apart. They are no defence against forgery. */
enum { DIGEST_SIZE = 17 };
void BytesDigest(const void *bytes, size_t size, char digest[DIGEST_SIZE]);
PetscErrorCode FileDigest(const char *path, char digest[DIGEST_SIZE]);
