#include "driver/launch.h"
#include "driver/relay.h"
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 4096, NOT_STARTED = 127 };

void CommandAddWords(Command *command, const char *const words[])
{
  for (; *words; words++, command->count++) {
    const size_t size = strlen(*words) + 1;
    if (command->size + size <= sizeof command->words) memcpy(command->words + command->size, *words, size);
    command->size += size;
  }
}

void CommandAddCase(Command *command, const Run *run)
{
  const char *setting;
  CommandAdd(command, run->case_path);
  for (int i = 0; (setting = ArgumentsItem(run->arguments, "--set", i)); i++)
    CommandAdd(command, "--set", setting);
}

Path ProgramPath(const Run *run, const char *program)
{
  Path path = run->programs;
  const size_t length = strlen(path.text);
  snprintf(path.text + length, sizeof path.text - length, "/%s", program);
  return path;
}

/* Defaults only: whatever the user has set stands. */
static void PrepareEnvironment(int ranks)
{
  cpu_set_t cores;
  setenv("OMP_NUM_THREADS", "1", 0);
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
  /* After a status other than 0, mpirun would wait a second or two for ranks that have already ended. */
  setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 0);
  if (getenv("SLURM_JOB_ID") || getenv("PBS_JOBID") || getenv("LSB_JOBID") || getenv("PE_HOSTFILE") ||
      getenv("OMPI_MCA_orte_default_hostfile"))
    return;
  /* On one machine, probing for networks is 0.2 s of a start-up of 0.3 to 0.5 s. */
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self,vader", 0);
  if (!sched_getaffinity(0, sizeof cores, &cores) && ranks > CPU_COUNT(&cores))
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 0);
}

/* --oversubscribe changes nothing while there are cores enough. Binding would put two runs on the same
   cores. */
static void AddMpirun(Command *line)
{
  CommandAdd(line, "mpirun", "--quiet", "--oversubscribe", "--bind-to", "none");
  if (geteuid() == 0) CommandAdd(line, "--allow-run-as-root");
}

static PetscErrorCode AddLauncher(const Run *run, Command *line)
{
  const char *given = ArgumentsValue(run->arguments, "--launcher");
  char words[1024], count[16];
  CheckInput(!given || (given[strspn(given, " ")] && strlen(given) < sizeof words),
             "--launcher: give a program and its options, such as \"srun --mpi=pmix\"");
  snprintf(words, sizeof words, "%s", given ? given : "");
  for (char *rest, *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
    CommandAdd(line, word);
  if (!given) AddMpirun(line);
  snprintf(count, sizeof count, "%d", run->ranks);
  CommandAdd(line, "-n", count);
  return 0;
}

/* The whole command line, in `line`, and a vector that points into it. */
static PetscErrorCode Compose(const Command *command, const Run *run, Command *line, char *argv[MOST_WORDS])
{
  const char *word = command->words;
  CheckInput(command->size <= sizeof command->words, "the command line is too long");
  if (command->parallel && run->ranks > 1) PetscCall(AddLauncher(run, line));
  CommandAdd(line, ProgramPath(run, command->program).text);
  for (int i = 0; i < command->count; i++, word += strlen(word) + 1) CommandAdd(line, word);
  for (int i = 0; command->parallel && (word = ArgumentsItem(run->arguments, "--", i)); i++) {
    if (!i) CommandAdd(line, "--");
    CommandAdd(line, word);
  }
  CheckInput(line->size <= sizeof line->words && line->count < MOST_WORDS, "the command line is too long");
  argv[0] = line->words;
  for (int i = 1; i < line->count; i++) argv[i] = argv[i - 1] + strlen(argv[i - 1]) + 1;
  argv[line->count] = NULL;
  return 0;
}

/* Quoted so that it can be pasted into a shell. */
static void PrintCommand(FILE *stream, char *const argv[])
{
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./,:";
  for (; *argv; argv++) {
    const char *quote = **argv && !(*argv)[strspn(*argv, plain)] ? "" : "'";
    fputs(quote, stream);
    for (const char *c = *argv; *c; c++) {
      if (*c == '\'') fputs("'\\''", stream);
      else fputc(*c, stream);
    }
    fprintf(stream, "%s%c", quote, argv[1] ? ' ' : '\n');
  }
  fflush(stream);
}

static PetscErrorCode LogCommand(const Run *run, char *const argv[])
{
  const Path path = RunPath(run, "commands.log");
  FILE *log = fopen(path.text, "ae");
  CheckSystem(log, "%s: cannot write it: %s", path.text, strerror(errno));
  PrintCommand(log, argv);
  const bool failed = ferror(log);
  CheckSystem(!fclose(log) && !failed, "%s: cannot write it: %s", path.text, strerror(errno));
  return 0;
}

/* In the child. It must not outlive the driver, or it would go on writing in a folder that is no longer
   locked. mpirun passes the signal on to its ranks. */
static void Become(char *const argv[], const int streams[3], pid_t parent)
{
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(STATUS_SYSTEM);
  for (int fd = 0; fd < 3; fd++) dup2(streams[fd], fd);
  setenv(PROGRESS_VARIABLE, "1", 1);
  execvp(argv[0], argv);
  dprintf(STDERR_FILENO, "cannot run %s: %s\n", argv[0], strerror(errno));
  _exit(NOT_STARTED);
}

/* `errors` is the reading end of the child's standard error. */
static PetscErrorCode Spawn(char *const argv[], const char *output, pid_t *child, int *errors)
{
  const pid_t parent = getpid();
  int ends[2], streams[3] = {open("/dev/null", O_RDONLY | O_CLOEXEC),
                             open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)};
  CheckSystem(streams[0] >= 0 && streams[1] >= 0 && !pipe2(ends, O_CLOEXEC), "%s: cannot write it: %s",
              output, strerror(errno));
  streams[2] = ends[1];
  *child = fork();
  const int cause = errno;
  if (!*child) Become(argv, streams, parent);
  for (int fd = 0; fd < 3; fd++) close(streams[fd]);
  if (*child < 0) close(ends[0]);
  CheckSystem(*child > 0, "cannot run %s: %s", argv[0], strerror(cause));
  *errors = ends[0];
  return 0;
}

/* progress.log has the command line too, by which the report finds a flow's convergence. */
static void Follow(Run *run, const Command *command, char *const argv[], int errors,
                   char message[MESSAGE_SIZE])
{
  FILE *log = fopen(RunPath(run, "progress.log").text, "ae");
  if (log) fputs("$ ", log), PrintCommand(log, argv);
  ForecastProgram(&run->forecast, command->solves, command->tolerance, ProgressClock());
  Relay(run, command->program, errors, log, message);
  if (log) fclose(log);
}

/* Our programs always say why they fail. A status without a message is mpirun's or the loader's. */
static PetscErrorCode Judge(const Run *run, const char *program, int outcome, char message[MESSAGE_SIZE])
{
  const int status = WIFEXITED(outcome) ? WEXITSTATUS(outcome) : 128 + WTERMSIG(outcome);
  const Path log = RunPath(run, "progress.log");
  if (status == STATUS_DONE) message[0] = 0;
  if (status == STATUS_DONE || (status == STATUS_FAILED && message[0])) return 0;
  CheckInput(status != STATUS_BAD_INPUT || !message[0], "%s", message);
  CheckSystem(status != 128 + SIGKILL,
              "%s was killed, perhaps for want of memory; the same command resumes the run", program);
  CheckSystem(status <= 128 || status >= 128 + NSIG, "%s was ended by signal %d (%s); see %s", program,
              status - 128, strsignal(status - 128), log.text);
  CheckSystem(status != NOT_STARTED, "%s could not be started; see %s", program, log.text);
  CheckSystem(!message[0], "%s: %s", program, message);
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SYS, "%s ended with status %d and no message; see %s", program, status,
          log.text);
}

PetscErrorCode CommandRun(const Command *command, Run *run, const char *output, char failure[MESSAGE_SIZE])
{
  Command line = {0};
  char *argv[MOST_WORDS];
  pid_t child;
  int errors, outcome;

  failure[0] = 0;
  PrepareEnvironment(run->ranks);
  PetscCall(Compose(command, run, &line, argv));
  PetscCall(LogCommand(run, argv));
  PetscCall(Spawn(argv, output, &child, &errors));
  run->launches++;
  Follow(run, command, argv, errors, failure);
  ProgressClear();
  while (waitpid(child, &outcome, 0) < 0)
    CheckSystem(errno == EINTR, "lost track of %s: %s", command->program, strerror(errno));
  PetscCall(Judge(run, command->program, outcome, failure));
  return 0;
}
