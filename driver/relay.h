/* What the user sees of a running program. */
#pragma once
#include "driver/launch.h"

/* Reads the program's standard error to its end, and closes it. All of it goes to `log`, which may be NULL.
   Only the program's own progress goes on to the user, with the time left: not what MPI or PETSc print. Its
   message of failure is kept back, in `message`. */
void Relay(Run *run, const char *program, int errors, FILE *log, char message[MESSAGE_SIZE]);
