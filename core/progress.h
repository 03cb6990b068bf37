/* Progress goes to standard error, from rank 0 only, and not at all after --quiet. */
#pragma once
#include <stdbool.h>

void ProgressSetQuiet(bool quiet);

/* A line that stays. The newline is added. */
void ProgressNote(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line that the next one overwrites on a terminal; a plain line when piped. */
void ProgressUpdate(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Removes the last update from a terminal, before something else is printed. */
void ProgressClear(void);

/* True if updates overwrite each other. */
bool ProgressIsLive(void);

/* With this variable set, as the driver sets it for its programs, each line starts with PROGRESS_MARK. That
   tells them from what libraries and launchers print. */
#define PROGRESS_VARIABLE "BLADEROW_MARK_PROGRESS"
enum { PROGRESS_MARK = '\036' };

/* Reads a solver's line: "SOLVER: step|iteration N  residual down X orders ...". False for any other. */
typedef struct {
  char solver[128];
  bool newton; /* it counts steps, and not the iterations of a linear solve */
  int number;
  double orders;
} SolverStep;
bool ProgressParseStep(const char *line, SolverStep *step);

/* Wall-clock seconds from an arbitrary origin. */
double ProgressClock(void);
