#include "core/files.h"
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_FILE = 1 << 30 };

PetscErrorCode FileReadBytes(const char *path, char **bytes, size_t *size)
{
  struct stat status;
  CheckInput(!stat(path, &status), "%s: cannot read it: %s", path, strerror(errno));
  CheckInput(S_ISREG(status.st_mode), "%s: is %s; give a file", path,
             S_ISDIR(status.st_mode) ? "a folder" : "a pipe or a device");
  CheckInput(status.st_size <= LARGEST_FILE, "%s: is larger than the limit of 1 GiB", path);
  *size = (size_t)status.st_size;
  PetscCall(PetscCalloc1(*size + 1, bytes));
  FILE *file = fopen(path, "rb");
  const bool whole = file && fread(*bytes, 1, *size, file) == *size;
  const int cause = errno;
  if (file) fclose(file);
  if (!whole) PetscCall(PetscFree(*bytes));
  CheckInput(whole, "%s: cannot read it: %s", path, strerror(cause));
  return 0;
}

/* From the byte-order mark or, without one, from where the zeros of a leading ASCII character fall. */
static const char *WideEncoding(const char *bytes, size_t size)
{
  if (size >= 4 && (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4))) return "UTF-32";
  if (size >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2))) return "UTF-16";
  if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return "UTF-16LE";
  if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return "UTF-16BE";
  return NULL;
}

/* Replaces the text with its UTF-8 form if it is valid in the encoding, and leaves it alone otherwise. */
static PetscErrorCode Recode(const char *encoding, char **text, size_t *size, bool *valid)
{
  size_t unread = *size, room = 3 * *size;
  char *recoded;
  PetscCall(PetscCalloc1(room + 1, &recoded));
  char *from = *text, *to = recoded;
  iconv_t converter = iconv_open("UTF-8", encoding);
  const bool known = (intptr_t)converter != -1;
  *valid = known && iconv(converter, &from, &unread, &to, &room) != (size_t)-1;
  if (known) iconv_close(converter);
  if (!*valid) return PetscFree(recoded);
  PetscCall(PetscFree(*text));
  *text = recoded;
  *size = (size_t)(to - recoded);
  return 0;
}

/* Drops byte-order marks and the end mark of DOS, and makes every line end in \n. */
static void Tidy(char *text)
{
  const char *from = text;
  while (!strncmp(from, "\xef\xbb\xbf", 3)) from += 3;
  for (; *from; from++) {
    if (from[0] == '\r' && (from[1] == '\n' || !strncmp(from + 1, "\r\n", 2))) continue;
    if (from[0] == '\x1a' && !from[1]) break;
    *text++ = (char)(*from == '\r' ? '\n' : *from);
  }
  *text = 0;
}

PetscErrorCode FileReadText(const char *path, char **text)
{
  size_t size;
  bool valid;
  PetscCall(FileReadBytes(path, text, &size));
  const char *wide = WideEncoding(*text, size);
  PetscCall(Recode(wide ? wide : "UTF-8", text, &size, &valid));
  /* Numbers and keys are ASCII in every code page, so a wrong guess here can only misspell a name. */
  if (!valid && !wide) PetscCall(Recode("WINDOWS-1252", text, &size, &valid));
  for (size_t i = 0; i < size && !valid && !wide; i++)
    if ((unsigned char)(*text)[i] >= 0x80) (*text)[i] = '?';
  valid = (valid || !wide) && strlen(*text) == size;
  if (!valid) PetscCall(PetscFree(*text));
  CheckInput(valid, "%s: is not a text file, or is damaged; save it as UTF-8 text", path);
  Tidy(*text);
  return 0;
}

bool FileNameEnds(const char *path, const char *ending)
{
  return strlen(path) >= strlen(ending) && !strcasecmp(path + strlen(path) - strlen(ending), ending);
}

PetscErrorCode FileTemporaryName(const char *path, char temporary[PETSC_MAX_PATH_LEN])
{
  const int length = snprintf(temporary, PETSC_MAX_PATH_LEN, "%s.%ld.part", path, (long)getpid());
  CheckInput(length < PETSC_MAX_PATH_LEN, "%.200s...: the path is too long", path);
  return 0;
}

PetscErrorCode FileCommit(const char *temporary, const char *path)
{
  if (!rename(temporary, path)) return 0;
  const int cause = errno;
  unlink(temporary);
  CheckInput(cause != EISDIR, "%s: is a folder; give the name of a file", path);
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SYS, "%s: cannot write it: %s", path, strerror(cause));
}

PetscErrorCode DraftOpen(const char *path, Draft *draft)
{
  PetscCall(FileTemporaryName(path, draft->temporary));
  PetscCall(PetscStrncpy(draft->path, path, sizeof draft->path));
  draft->stream = fopen(draft->temporary, "wb");
  CheckInput(draft->stream || (errno != ENOENT && errno != ENOTDIR), "%s: its folder does not exist", path);
  CheckSystem(draft->stream, "%s: cannot write it: %s", path, strerror(errno));
  return 0;
}

PetscErrorCode DraftClose(Draft *draft)
{
  const bool written = !ferror(draft->stream), whole = !fclose(draft->stream) && written;
  const int cause = errno;
  if (!whole) unlink(draft->temporary);
  CheckSystem(whole, "%s: cannot write it: %s", draft->path, strerror(cause));
  PetscCall(FileCommit(draft->temporary, draft->path));
  return 0;
}

PetscErrorCode FileWriteBytes(const char *path, const void *bytes, size_t size)
{
  Draft draft;
  PetscCall(DraftOpen(path, &draft));
  (void)fwrite(bytes, 1, size, draft.stream);
  PetscCall(DraftClose(&draft));
  return 0;
}

json_t *JsonNumber(double value)
{
  return isfinite(value) ? json_real(value) : json_null();
}

double JsonNumberOf(const json_t *value)
{
  return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *JsonText(const char *text)
{
  json_t *string = json_string(text);
  char *plain = string ? NULL : strdup(text);
  if (!plain) return string;
  for (char *c = plain; *c; c++)
    if ((unsigned char)*c >= 0x80) *c = '?';
  string = json_string(plain);
  free(plain);
  return string;
}

PetscErrorCode FileWriteJson(const char *path, const json_t *value)
{
  char *text = json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(17) | JSON_ENCODE_ANY);
  CheckSystem(text, "%s: its content cannot be written as JSON", path);
  const size_t length = strlen(text);
  text[length] = '\n';
  const PetscErrorCode code = FileWriteBytes(path, text, length + 1);
  free(text);
  return code;
}

PetscErrorCode FileReadJson(const char *path, json_t **value)
{
  char *text;
  json_error_t error;
  PetscCall(FileReadText(path, &text));
  *value = json_loads(text, JSON_REJECT_DUPLICATES, &error);
  PetscCall(PetscFree(text));
  CheckInput(*value, "%s:%d: is not valid JSON: %s", path, error.line, error.text);
  return 0;
}

/* FNV-1a, 64 bits. */
void BytesDigest(const void *bytes, size_t size, char digest[DIGEST_SIZE])
{
  const unsigned char *byte = bytes;
  uint64_t hash = 0xcbf29ce484222325U;
  for (size_t i = 0; i < size; i++) hash = (hash ^ byte[i]) * 0x100000001b3U;
  snprintf(digest, DIGEST_SIZE, "%016" PRIx64, hash);
}

PetscErrorCode FileDigest(const char *path, char digest[DIGEST_SIZE])
{
  char *bytes;
  size_t size;
  PetscCall(FileReadBytes(path, &bytes, &size));
  BytesDigest(bytes, size, digest);
  PetscCall(PetscFree(bytes));
  return 0;
}
