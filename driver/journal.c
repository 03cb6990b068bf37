#include "driver/journal.h"
#include "core/files.h"
#include "core/progress.h"
#include "report/report.h"
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <malloc.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { JOURNAL_FORMAT = 1 };

static json_t *Load(Run *run, const char *name)
{
  return RunKeep(run, json_load_file(RunPath(run, "%s", name).text, 0, NULL));
}

static bool Says(const json_t *object, const char *key, const char *text)
{
  const char *value = json_string_value(json_object_get(object, key));
  return value && !strcmp(value, text);
}

static json_t *Blank(Run *run)
{
  return RunKeep(run, json_pack("{si s{}}", "format", JOURNAL_FORMAT, "results"));
}

static bool IsJournal(const json_t *journal)
{
  return json_integer_value(json_object_get(journal, "format")) == JOURNAL_FORMAT &&
         json_is_object(json_object_get(journal, "results"));
}

static json_t *CommandLine(const Run *run)
{
  static const char *const telling[] = {"--design", "--set"};
  char line[2048];
  size_t used =
      (size_t)snprintf(line, sizeof line, "bladerow %s %s", ArgumentsWord(run->arguments, 0), run->case_path);
  const char *value;
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(telling); k++)
    for (int i = 0; used < sizeof line && (value = ArgumentsItem(run->arguments, telling[k], i)); i++)
      used += (size_t)snprintf(line + used, sizeof line - used, " %s %s", telling[k], value);
  return JsonText(line);
}

void JournalOpen(Run *run, const Step *baseline)
{
  run->journal = Load(run, "report.json");
  if (!IsJournal(run->journal) || !Says(run->journal, "baseline", baseline->name)) run->journal = Blank(run);
  json_object_set_new(run->journal, "case", JsonText(run->case_path));
  json_object_set_new(run->journal, "command", CommandLine(run));
  json_object_set_new(run->journal, "baseline", json_string(baseline->name));
}

static json_t *Entry(const char *step, const json_t *record)
{
  return json_pack("{ss sO* sO*}", "step", step, "digest", json_object_get(record, "digest"), "summary",
                   json_object_get(record, "summary"));
}

void JournalNotePublished(const Run *run, const Step *shape, const Step *flow, bool changed)
{
  json_t *results = json_object_get(run->journal, "results");
  if (changed)
    json_object_del(run->journal, "flow"), json_object_del(results, "adjoint"),
        json_object_del(results, "check");
  json_object_set_new(run->journal, "mesh", Entry(shape->name, shape->record));
  if (flow) json_object_set_new(run->journal, "flow", Entry(flow->name, flow->record));
}

static void AddSummary(json_t *journal, json_t *summary)
{
  const char *command = json_string_value(json_object_get(summary, "command"));
  if (!command) return;
  json_object_set_new(journal, "last", json_string(command));
  json_object_set(json_object_get(journal, "results"), command, summary);
}

/* Drawing touches tens of megabytes once, and faulting them in page by page would be a third of its time. So
   the heap is grown ahead, in huge pages where the kernel has them, and kept. */
static void PrepareHeap(void)
{
  const size_t huge = 2 << 20, size = 128 * huge;
  mallopt(M_MMAP_MAX, 0), mallopt(M_TRIM_THRESHOLD, INT_MAX);
  void *block = aligned_alloc(huge, size);
  if (block) madvise(block, size, MADV_HUGEPAGE);
  free(block);
}

static PetscErrorCode Draw(const Run *run)
{
  PrepareHeap();
  PetscCall(ReportWrite(run->folder.text, run->journal));
  return 0;
}

static PetscErrorCode StoreAndDraw(const Run *run, bool finished)
{
  PetscCall(FileWriteJson(RunPath(run, "report.json").text, run->journal));
  json_object_set_new(run->journal, "running", json_boolean(!finished));
  if (Says(run->summary, "command", "optimize"))
    json_object_set_new(run->journal, "series", json_sprintf("%.6f", run->start));
  PetscCall(Draw(run));
  return 0;
}

/* In a process of its own, so that neither a crash nor a lack of memory in drawing can end the run. */
bool JournalReport(Run *run, bool finished)
{
  const pid_t parent = getpid();
  int outcome = -1;
  if (!run->journal) return false;
  AddSummary(run->journal, run->summary);
  const pid_t child = fork();
  if (!child) {
    close(run->lock);
    signal(SIGINT, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const bool failed = getppid() == parent && StoreAndDraw(run, finished);
    if (failed) ProgressNote("warning: the report is incomplete: %s", ErrorMessage());
    _exit(failed);
  }
  while (child > 0 && waitpid(child, &outcome, 0) < 0 && errno == EINTR) continue;
  if (child < 0 || !WIFEXITED(outcome))
    ProgressNote("warning: the report could not be drawn; the results are unaffected");
  return outcome == 0;
}

/* The entry of the step whose file has this digest, from the cache; NULL if there is none. */
static json_t *FindInCache(Run *run, const char *kinds, const char *digest)
{
  DIR *cache = opendir(RunPath(run, "cache").text);
  json_t *entry = NULL;
  char pattern[64], step[NAME_MAX + 1];
  snprintf(pattern, sizeof pattern, "@(%s)-+([0-9a-f]).json", kinds);
  for (const struct dirent *file; cache && !entry && (file = readdir(cache));) {
    if (fnmatch(pattern, file->d_name, FNM_EXTMATCH)) continue;
    const json_t *record = RunKeep(run, json_load_file(RunPath(run, "cache/%s", file->d_name).text, 0, NULL));
    snprintf(step, sizeof step, "%.*s", (int)strcspn(file->d_name, "."), file->d_name);
    if (Says(record, "digest", digest)) entry = Entry(step, record);
  }
  if (cache) closedir(cache);
  return entry;
}

/* Makes the journal's entry that of the file which is there. A killed run may have left another. */
static PetscErrorCode Vouch(Run *run, const char *name, const char *kinds)
{
  const Path path = RunPath(run, "%s.cgns", name);
  char digest[DIGEST_SIZE];
  if (access(path.text, F_OK)) return 0;
  PetscCall(FileDigest(path.text, digest));
  if (Says(json_object_get(run->journal, name), "digest", digest)) return 0;
  json_t *entry = FindInCache(run, kinds, digest);
  json_object_set_new(run->journal, name, entry ? entry : json_pack("{ss}", "digest", digest));
  return 0;
}

/* Without a journal there is the last summary, and whatever files the folder has. */
static PetscErrorCode Adopt(Run *run, json_t *summary)
{
  run->journal = Blank(run);
  AddSummary(run->journal, summary);
  if (json_is_string(json_object_get(summary, "command")))
    json_object_set_new(run->journal, "command",
                        json_pack("s+", "bladerow ", json_string_value(json_object_get(summary, "command"))));
  PetscCall(Vouch(run, "mesh", "mesh|shape"));
  PetscCall(Vouch(run, "flow", "flow"));
  json_t *flow = json_object_get(run->journal, "flow"), *baseline = json_object_get(summary, "baseline");
  if (flow && !json_object_get(flow, "summary") && !Says(summary, "command", "sweep"))
    json_object_set_new(flow, "summary",
                        baseline ? json_pack("{sO}", "functions", baseline) : json_incref(summary));
  return 0;
}

static PetscErrorCode Rebuild(Run *run)
{
  json_t *summary = Load(run, "summary.json");
  run->journal = Load(run, "report.json");
  CheckInput(json_integer_value(json_object_get(run->journal, "format")) <= JOURNAL_FORMAT,
             "%s: is from a later release; use that", RunPath(run, "report.json").text);
  const char *last = json_string_value(json_object_get(run->journal, "last"));
  const bool current =
      IsJournal(run->journal) && last &&
      (!summary || json_equal(summary, json_object_get(json_object_get(run->journal, "results"), last)));
  if (!current) PetscCall(Adopt(run, summary));
  if (current && json_object_get(run->journal, "mesh")) PetscCall(Vouch(run, "mesh", "mesh|shape"));
  if (current && json_object_get(run->journal, "flow")) PetscCall(Vouch(run, "flow", "flow"));
  CheckInput(json_object_get(run->journal, "last") || json_object_get(run->journal, "mesh") ||
                 json_object_get(run->journal, "flow"),
             "%s: holds no results; give the folder of a run, such as runs/stage", run->folder.text);
  PetscCall(Draw(run));
  ProgressNote("Wrote %s", RunPath(run, "report.html").text);
  return 0;
}

PetscErrorCode JournalRebuildReport(const char *folder)
{
  CheckInput(folder[0] && strlen(folder) < PETSC_MAX_PATH_LEN - 256,
             "the folder's path is empty or too long");
  Run run = {.kept = json_array()};
  snprintf(run.folder.text, sizeof run.folder, "%s", folder);
  const PetscErrorCode code = Rebuild(&run);
  json_decref(run.kept);
  return code;
}
