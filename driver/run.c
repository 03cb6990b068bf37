#include "driver/run.h"
#include "core/schema.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_FOLDER = PETSC_MAX_PATH_LEN - 256 }; /* so that no path inside it is cut short */

Path RunPath(const Run *run, const char *format, ...)
{
  Path path = run->folder;
  size_t length = strlen(path.text);
  if (path.text[length - 1] != '/') path.text[length++] = '/';
  va_list values;
  va_start(values, format);
  vsnprintf(path.text + length, sizeof path.text - length, format, values);
  va_end(values);
  return path;
}

TimeLeft RunTimeLeft(const Run *run)
{
  const Forecast *f = &run->forecast;
  const bool wanted = !ProgressIsLive() && f->ntimed && f->item + 1 < f->nitems;
  return wanted ? ForecastWords(f, ProgressClock()) : (TimeLeft){""};
}

json_t *RunKeep(Run *run, json_t *value)
{
  return json_array_append_new(run->kept, value) ? NULL : value;
}

static PetscErrorCode OptionNumber(const Run *run, const SchemaKey *key, double *value)
{
  const char *text = ArgumentsValue(run->arguments, key->name);
  char *end, expected[SCHEMA_TEXT_SIZE];
  if (!text) return 0;
  *value = strtod(text, &end);
  SchemaDescribe(key, expected);
  CheckInput(!*end && SchemaContains(key->range, *value) &&
                 (key->type == KEY_NUMBER || *value == floor(*value)),
             "%s: expected %s; found '%s'", key->name, expected, text);
  return 0;
}

PetscErrorCode RunOptionReal(const Run *run, const char *name, const char *range, double *value)
{
  return OptionNumber(run, &(SchemaKey){name, KEY_NUMBER, .range = range}, value);
}

PetscErrorCode RunOptionInt(const Run *run, const char *name, const char *range, int *value)
{
  double number = *value;
  PetscCall(OptionNumber(run, &(SchemaKey){name, KEY_INTEGER, .range = range}, &number));
  *value = (int)number;
  return 0;
}

static PetscErrorCode NameFolder(Run *run)
{
  const char *given = ArgumentsValue(run->arguments, "--output");
  const char *file = basename(run->case_path), *dot = strrchr(file, '.');
  const int stem = (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file));
  char *text = run->folder.text;
  /* The programs would take a path that starts with a dash for an option. */
  const int length = given ? snprintf(text, sizeof run->folder, "%s%s", given[0] == '-' ? "./" : "", given)
                           : snprintf(text, sizeof run->folder, "runs/%.*s", stem, file);
  CheckInput(length < LONGEST_FOLDER, "-o: the path is too long");
  return 0;
}

static PetscErrorCode FindPrograms(Path *folder)
{
  const ssize_t length = readlink("/proc/self/exe", folder->text, LONGEST_FOLDER);
  CheckSystem(length > 0 && length < LONGEST_FOLDER, "cannot tell where this program is: %s",
              strerror(errno));
  folder->text[length] = 0;
  *strrchr(folder->text, '/') = 0;
  return 0;
}

PetscErrorCode RunCreate(const Arguments *arguments, const char *case_path, Run *run)
{
  *run = (Run){.arguments = arguments,
               .case_path = case_path,
               .start = ProgressClock(),
               .ranks = 1,
               .lock = -1,
               .summary = json_object(),
               .kept = json_array()};
  PetscCall(RunOptionInt(run, "--ranks", "[1, 100000]", &run->ranks));
  PetscCall(CaseLoadWithArguments(case_path, arguments, &run->loaded));
  run->root = CaseRoot(run->loaded);
  PetscCall(NameFolder(run));
  PetscCall(FindPrograms(&run->programs));
  return 0;
}

PetscErrorCode RunDestroy(Run *run)
{
  if (run->lock >= 0) close(run->lock);
  json_decref(run->summary);
  json_decref(run->kept);
  PetscCall(CaseDestroy(&run->loaded));
  return 0;
}

PetscErrorCode FolderCreate(const char *path)
{
  char part[PETSC_MAX_PATH_LEN];
  struct stat status;
  for (int n = 1; path[n - 1]; n++) {
    if (path[n] && path[n] != '/') continue;
    snprintf(part, sizeof part, "%.*s", n, path);
    const int cause = mkdir(part, 0777) ? errno : 0;
    if (!stat(part, &status) && S_ISDIR(status.st_mode)) continue;
    CheckSystem(cause != ENOSPC && cause != EDQUOT && cause != EIO, "%s: %s", part, strerror(cause));
    CheckInput(false, "%s: cannot make this folder: %s; choose another with -o", part, strerror(cause));
  }
  return 0;
}

void FolderRemove(const char *path, const char *pattern)
{
  DIR *folder = opendir(path);
  if (!folder) return;
  for (const struct dirent *entry; (entry = readdir(folder));)
    if (!fnmatch(pattern, entry->d_name, FNM_EXTMATCH)) unlinkat(dirfd(folder), entry->d_name, 0);
  closedir(folder);
}

/* The names that FileTemporaryName gives to this program's kinds of file. */
static void RemoveUnfinished(const char *path)
{
  FolderRemove(path, "*.@(cgns|json|csv|html|curve|stl|step|su2|xyz).+([0-9]).part?(.step)");
}

PetscErrorCode RunOpenFolder(Run *run)
{
  PetscCall(FolderCreate(RunPath(run, "cache").text));
  /* The kernel releases the lock however the process ends. A file system without locks goes unguarded. */
  run->lock = open(RunPath(run, "cache/lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  CheckSystem(run->lock >= 0, "%s: cannot write in this folder: %s", run->folder.text, strerror(errno));
  CheckInput(!flock(run->lock, LOCK_EX | LOCK_NB) || errno != EWOULDBLOCK,
             "%s: another bladerow is running in this folder; wait for it, or choose another with -o",
             run->folder.text);
  RemoveUnfinished(run->folder.text);
  RemoveUnfinished(RunPath(run, "cache").text);
  RemoveUnfinished(RunPath(run, "best").text);
  unlink(RunPath(run, "summary.json").text);
  return 0;
}
