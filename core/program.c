#include "core/program.h"
#include "core/processor.h"
#include "core/progress.h"
#include "core/spelling.h"
#include <errno.h>
#include <signal.h>
#include <unistd.h>

enum { HELP_WIDTH = 80 };

typedef struct {
  const char *name; /* of the option; "" for a word, "--" for one of PETSc's */
  char *value;
} Argument;

struct Arguments {
  const Program *program;
  int count;
  Argument *item;
};

static const ProgramOption common_options[] = {{"--quiet", "-q", NULL, "print no progress"},
                                               {"--help", "-h", NULL, "print this text"},
                                               {"--version", NULL, NULL, "print the version"},
                                               {0}};

const char *ArgumentsItem(const Arguments *arguments, const char *name, int index)
{
  for (int i = 0; i < arguments->count; i++)
    if (!strcmp(arguments->item[i].name, name) && index-- == 0) return arguments->item[i].value;
  return NULL;
}

const char *ArgumentsWord(const Arguments *arguments, int index)
{
  return ArgumentsItem(arguments, "", index);
}

const char *ArgumentsValue(const Arguments *arguments, const char *name)
{
  for (int i = arguments->count - 1; i >= 0; i--)
    if (!strcmp(arguments->item[i].name, name)) return arguments->item[i].value;
  return NULL;
}

PetscErrorCode ArgumentsRequire(const Arguments *arguments, const char *name, const char **value)
{
  *value = ArgumentsValue(arguments, name);
  CheckInput(*value, "%s is missing; usage: %s %s", name, arguments->program->name,
             arguments->program->usage);
  return 0;
}

/* `attached` is the value in "--name=value" or "-n2", else NULL. */
static bool OptionMatches(const ProgramOption *option, char *word, char **attached)
{
  const size_t length = strlen(option->name);
  if (!strncmp(word, option->name, length) && (!word[length] || word[length] == '=')) {
    *attached = word[length] ? word + length + 1 : NULL;
    return true;
  }
  if (!option->alias || strncmp(word, option->alias, 2) != 0) return false;
  *attached = word[2] ? word + 2 : NULL;
  return !word[2] || (option->value && word[2] >= '0' && word[2] <= '9');
}

static PetscErrorCode FindOption(const Program *program, char *word, const ProgramOption **found,
                                 char **attached)
{
  const ProgramOption *tables[] = {common_options, program->options};
  Spelling spelling = SpellingStart(word);
  for (int t = 0; t < 2; t++)
    for (*found = tables[t]; *found && (*found)->name; ++*found) {
      if (OptionMatches(*found, word, attached)) return 0;
      SpellingOffer(&spelling, (*found)->name);
    }
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "unknown option %s; the nearest is %s (see %s --help)", word,
          spelling.nearest, program->name);
}

static PetscErrorCode ArgumentsParse(Arguments *arguments, int argc, char **argv)
{
  int i = 1;
  for (; i < argc && strcmp(argv[i], "--") != 0; i++) {
    Argument argument = {"", argv[i]};
    if (argv[i][0] == '-' && argv[i][1]) {
      const ProgramOption *option;
      PetscCall(FindOption(arguments->program, argv[i], &option, &argument.value));
      CheckInput(option->value || !argument.value, "%s takes no value", option->name);
      if (option->value && !argument.value && i + 1 < argc) argument.value = argv[++i];
      CheckInput(!option->value || (argument.value && argument.value[0]), "%s needs a value: %s %s",
                 option->name, option->name, option->value);
      argument = (Argument){option->name, option->value ? argument.value : ""};
    }
    arguments->item[arguments->count++] = argument;
  }
  for (i++; i < argc; i++) arguments->item[arguments->count++] = (Argument){"--", argv[i]};
  return 0;
}

static const ProgramCommand *FindCommand(const Program *program, const char *word)
{
  for (const ProgramCommand *command = program->commands; word && command && command->name; command++)
    if (!strcmp(command->name, word)) return command;
  return NULL;
}

static bool Takes(const ProgramCommand *command, const char *option, bool shown)
{
  const size_t length = strlen(option);
  for (const char *word = command->options; *word && !(shown && *word == '|'); word += strspn(word, " ")) {
    if (strcspn(word, " ") == length && !strncmp(word, option, length)) return true;
    word += strcspn(word, " ");
  }
  return false;
}

PetscErrorCode ArgumentsCommand(const Arguments *arguments, const ProgramCommand **command)
{
  const Program *program = arguments->program;
  const char *word = ArgumentsWord(arguments, 0);
  CheckInput(word, "give a command and a case, as in: %s flow case.yaml (see %s --help)", program->name,
             program->name);
  Spelling spelling = SpellingStart(word);
  for (const ProgramCommand *c = program->commands; c->name; c++) SpellingOffer(&spelling, c->name);
  *command = FindCommand(program, word);
  CheckInput(*command, "unknown command '%s'; the nearest is '%s' (commands: %s)", word, spelling.nearest,
             spelling.all);
  for (const ProgramOption *option = program->options; option->name; option++)
    CheckInput(!ArgumentsValue(arguments, option->name) || Takes(*command, option->name, false),
               "%s does not apply to %s %s", option->name, program->name, word);
  return 0;
}

/* From column `indent`, where the cursor is, in lines that fit a terminal. */
static void PrintWrapped(const char *text, int indent)
{
  for (int column = indent; *text; text += strspn(text, " ")) {
    const int length = (int)strcspn(text, " ");
    if (column > indent && column + 1 + length > HELP_WIDTH) column = printf("\n%*s", indent, "") - 1;
    column += printf("%s%.*s", column > indent ? " " : "", length, text);
    text += length;
  }
  putchar('\n');
}

static void PrintItem(const char *form, const char *help)
{
  PrintWrapped(help, printf("  %-21s  ", form));
}

static void PrintOptions(const ProgramOption *option, const ProgramCommand *command)
{
  for (; option && option->name; option++) {
    char form[80];
    snprintf(form, sizeof form, "%s%s%s %s", option->alias ? option->alias : "", option->alias ? ", " : "",
             option->name, option->value ? option->value : "");
    if (!command || Takes(command, option->name, true)) PrintItem(form, option->help);
  }
}

/* The man pages and the completion are made from this text. */
static void PrintHelp(const Program *program, const ProgramCommand *command)
{
  if (command) printf("Usage: %s %s %s [options]\n\nIt ", program->name, command->name, command->operands);
  else printf("Usage: %s %s\n\n", program->name, program->usage);
  PrintWrapped(command ? command->help : program->purpose ? program->purpose : "", 0);
  if (command && command->details) printf("\n%s", command->details);
  if (!command && program->commands) printf("\nCommands:\n");
  for (const ProgramCommand *c = program->commands; !command && c && c->name; c++) {
    char form[80];
    snprintf(form, sizeof form, "%s %s", c->name, c->operands);
    PrintItem(form, c->help);
  }
  printf("\nOptions:\n");
  PrintOptions(program->options, command);
  PrintOptions(common_options, NULL);
  if (!command && program->examples) printf("\nExamples:\n");
  for (const char *line = program->examples; !command && line && *line; line = strchr(line, '\n') + 1)
    printf("  $ %.*s\n", (int)strcspn(line + 2, "\n"), line + 2);
  printf(
      "\nExit status:\n  0 done; 1 did not converge or failed its check; 2 bad input; 3 system failure.\n");
}

/* True if the command line asked only for --help or --version. */
static bool Inform(const Arguments *arguments)
{
  const Program *program = arguments->program;
  if (ArgumentsValue(arguments, "--help")) {
    PrintHelp(program, FindCommand(program, ArgumentsWord(arguments, 0)));
    return true;
  }
  if (!ArgumentsValue(arguments, "--version")) return false;
  printf("%s %s\n", program->name, BLADEROW_VERSION);
  return true;
}

static ExitStatus Report(const Program *program, PetscErrorCode code)
{
  ProgressClear();
  fflush(stdout);
  if (code) fprintf(stderr, "%s: %s\n", program->name, ErrorMessage()[0] ? ErrorMessage() : "failure");
  return ErrorStatus(code);
}

/* Collective, on a communicator that nothing else uses. The first rank with the worst status reports it. A
   rank that failed alone would wait for ever for others that are stuck in a collective call, so it aborts. */
static ExitStatus Agree(const Program *program, MPI_Comm comm, PetscErrorCode code, bool *broken)
{
  struct {
    int status, rank;
  } mine = {(int)ErrorStatus(code), 0}, worst;
  MPI_Request request;
  MPI_Comm_rank(comm, &mine.rank);
  MPI_Iallreduce(&mine, &worst, 1, MPI_2INT, MPI_MAXLOC, comm, &request);
  const double deadline = ProgressClock() + 5 + 0.5 * log2(1 + mine.rank); /* staggered: one message */
  for (int done = 0; !done; usleep(1000)) {
    MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
    if (!done && code && ProgressClock() > deadline) MPI_Abort(MPI_COMM_WORLD, (int)Report(program, code));
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  Report(program, worst.rank == mine.rank ? code : 0);
  *broken = worst.status > STATUS_FAILED;
  return (ExitStatus)worst.status;
}

static PetscErrorCode StartPetsc(const Arguments *arguments, char *words[])
{
  int count = 1;
  for (int i = 0; i < arguments->count; i++)
    if (!strcmp(arguments->item[i].name, "--")) words[count++] = arguments->item[i].value;
  /* A crash then shows as its signal, and not as PETSc's page of advice. */
  PetscCall(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));

  PetscCall(PetscInitialize(&count, &words, NULL, NULL));
  return 0;
}

/* `code` is the outcome of parsing, held back until the ranks can agree on who reports it. */
static ExitStatus RunParallel(const Arguments *arguments, char *words[], PetscErrorCode code)
{
  MPI_Comm comm;
  int rank;
  bool broken;
  /* Without mpirun, Open MPI would start a daemon that a single rank has no use for. */
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  /* All such ranks would share one session folder, which one that ends can remove under one that starts. */
  if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMIX_RANK") && !getenv("PMI_RANK"))
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  MPI_Init(NULL, NULL);
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Comm_rank(comm, &rank);
  if (rank) ProgressSetQuiet(true);
  if (!code) code = StartPetsc(arguments, words);
  if (!code) code = arguments->program->run(arguments);
  const ExitStatus status = Agree(arguments->program, comm, code, &broken);
  if (!broken) (void)PetscFinalize(); /* after an error PETSc's objects may differ between the ranks */
  MPI_Comm_free(&comm);
  MPI_Finalize();
  return status;
}

static PetscErrorCode RunSerial(const Arguments *arguments)
{
  PetscCall(arguments->program->run(arguments));
  CheckSystem(!fflush(stdout), "cannot write to standard output: %s", strerror(errno));
  return 0;
}

int ProgramMain(const Program *program, int argc, char **argv)
{
  Argument items[argc + 1];
  char *words[argc + 1];
  Arguments arguments = {program, 0, items};
  memset(words, 0, sizeof words);
  words[0] = argv[0];

  ProcessorPreferFaster(argv);
  signal(SIGXFSZ, SIG_IGN); /* a write beyond a quota then fails like one to a full disk */
  PetscErrorCode code = ErrorCapture();
  if (!code) code = ArgumentsParse(&arguments, argc, argv);
  if (!code && Inform(&arguments)) return STATUS_DONE;
  ProgressSetQuiet(ArgumentsValue(&arguments, "--quiet") != NULL);
  const ExitStatus status = program->parallel ? RunParallel(&arguments, words, code)
                                              : Report(program, code ? code : RunSerial(&arguments));
  /* HDF5's exit handler crashes on a file that could not be closed, as on a full disk. */
  if (status == STATUS_SYSTEM) fflush(NULL), _exit(status);
  return (int)status;
}
