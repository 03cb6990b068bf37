/* Running one of the other programs, by argument vector. */
#pragma once
#include "driver/run.h"

typedef struct {
  const char *program; /* "bladerow-flow" */
  bool parallel;       /* runs on the run's ranks, and takes the options that follow "--" */
  int solves;          /* how many it makes, and to what tolerance: for the time left */
  double tolerance;
  int count;
  size_t size;         /* beyond that of `words` after an overflow */
  char words[1 << 16]; /* one after another, each with its NUL */
} Command;

/* Appends copies of the words. */
#define CommandAdd(command, ...) CommandAddWords(command, (const char *const[]){__VA_ARGS__, NULL})
void CommandAddWords(Command *command, const char *const words[]);

/* Appends the case file and the user's --set options. */
void CommandAddCase(Command *command, const Run *run);

Path ProgramPath(const Run *run, const char *program);

/* Logs the command, runs it with its standard output in the file `output`, and relays its progress. `failure`
   is its message if it ended with status 1, else "". Bad input, a crash or a signal is an error. */
enum { MESSAGE_SIZE = 2048 };
PetscErrorCode CommandRun(const Command *command, Run *run, const char *output, char failure[MESSAGE_SIZE]);
