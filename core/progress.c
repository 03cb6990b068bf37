#include "core/progress.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* There is one standard error, so there is one of these. */
static struct {
  bool quiet;
  bool pending; /* an update is on the terminal, without its newline */
} progress;

void ProgressSetQuiet(bool quiet)
{
  progress.quiet = quiet;
}

void ProgressClear(void)
{
  if (progress.pending) fputs("\r\033[K", stderr);
  progress.pending = false;
}

static void PrintLine(const char *line)
{
  if (getenv(PROGRESS_VARIABLE)) fprintf(stderr, "%c%s\n", PROGRESS_MARK, line);
  else fprintf(stderr, "%s\n", line);
}

void ProgressNote(const char *format, ...)
{
  if (progress.quiet) return;
  char line[4096];
  va_list values;
  va_start(values, format);
  vsnprintf(line, sizeof line, format, values);
  va_end(values);
  ProgressClear();
  PrintLine(line);
}

/* Zero unless standard error is a terminal on which a line can be rewritten. */
static int TerminalWidth(void)
{
  const char *kind = getenv("TERM");
  struct winsize size;
  if (!isatty(STDERR_FILENO) || (kind && !strcmp(kind, "dumb"))) return 0;
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) || !size.ws_col ? 80 : size.ws_col;
}

void ProgressUpdate(const char *format, ...)
{
  if (progress.quiet) return;
  char line[1024];
  va_list values;
  va_start(values, format);
  vsnprintf(line, sizeof line, format, values);
  va_end(values);
  const int width = TerminalWidth();
  if (width) fprintf(stderr, "\r%.*s\033[K", width - 1, line); /* a wrapped line could not be overwritten */
  else PrintLine(line);
  progress.pending = width > 0;
}

bool ProgressIsLive(void)
{
  return !progress.quiet && TerminalWidth() > 0;
}

bool ProgressParseStep(const char *line, SolverStep *step)
{
  char counted[16], number[16], orders[32];
  if (sscanf(line, "%127[^:]: %15s %15[0-9] residual down %31s", step->solver, counted, number, orders) != 4)
    return false;
  step->newton = !strcmp(counted, "step");
  step->number = (int)strtol(number, NULL, 10), step->orders = strtod(orders, NULL);
  return true;
}

double ProgressClock(void)
{
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
