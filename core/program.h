/* What the five programs share: the command line, start-up, and the one place that prints an error. */
#pragma once
#include "core/error.h"

#define BLADEROW_VERSION "0.1.0"

typedef struct {
  const char *name;  /* "--mesh" */
  const char *alias; /* "-m", or NULL */
  const char *value; /* its placeholder in --help, "FILE"; NULL for a switch */
  const char *help;
} ProgramOption;

typedef struct Arguments Arguments;

/* Of a program whose first word is a command. */
typedef struct {
  const char *name, *operands, *help;
  const char *options; /* the names of those that it takes; any behind a | are not shown */
  const void *action;  /* the program's own */
  const char *details; /* more for its --help, or NULL */
} ProgramCommand;

typedef struct {
  const char *name;             /* "bladerow-flow" */
  const char *usage;            /* what follows the name in --help */
  const char *purpose;          /* a paragraph for --help */
  const ProgramOption *options; /* ends with {0}; --quiet, --help and --version are added */
  bool parallel; /* run between PetscInitialize, which gets what follows "--", and PetscFinalize */
  PetscErrorCode (*run)(const Arguments *arguments);
  const char *examples;           /* whole lines for --help, each after two blanks; or NULL */
  const ProgramCommand *commands; /* ends with {0}; or NULL */
} Program;

/* The whole of a main(): returns the exit status, having printed any error once, on any number of ranks. */
int ProgramMain(const Program *program, int argc, char **argv);

/* The command that the first word names. An unknown one, or an option that it does not take, is bad input. */
PetscErrorCode ArgumentsCommand(const Arguments *arguments, const ProgramCommand **command);

/* The words that are not options, in order; NULL past the last. */
const char *ArgumentsWord(const Arguments *arguments, int index);

/* The last value given for an option ("" for a switch), or NULL. */
const char *ArgumentsValue(const Arguments *arguments, const char *name);

/* The same, but a missing option is bad input. */
PetscErrorCode ArgumentsRequire(const Arguments *arguments, const char *name, const char **value);

/* Every value of a repeatable option, in order; NULL past the last. The name "--" gives PETSc's words. */
const char *ArgumentsItem(const Arguments *arguments, const char *name, int index);
