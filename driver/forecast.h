/* How long a command still needs, from the times of its finished items and from its solvers' progress lines.
   `now` is in seconds, from any origin. */
#pragma once
#include "core/progress.h"

enum { RECENT = 4 }; /* the items or steps that an estimate looks back on */

typedef struct {
  double time, orders;
} Milestone;

typedef struct {
  /* The series: designs, points or variables. */
  int item, nitems;
  bool may_end_early, item_has_worked;
  double item_start, duration[RECENT];
  int ntimed;

  /* The running program. */
  double start, target; /* in orders of magnitude; 0 if it solves nothing */
  int nsolves, solve;
  SolverStep step;
  Milestone past[RECENT + 1]; /* from the latest step back */
  int nsteps;
} Forecast; /* starts as {0} */

/* Item `item`, from 0, begins. One that runs no program came from the cache, and says nothing of the rest. */
void ForecastItem(Forecast *forecast, int item, int nitems, bool may_end_early, double now);

/* A program begins, which is to make `nsolves` solves to `tolerance`. */
void ForecastProgram(Forecast *forecast, int nsolves, double tolerance, double now);
void ForecastStep(Forecast *forecast, const SolverStep *step, double now);

/* Seconds left of the running program, and of the series; NaN until there is something to go by. */
double ForecastOfProgram(const Forecast *forecast, double now);
double ForecastOfSeries(const Forecast *forecast, double now);

/* The best of those in words, as "; about 40 s left", or "". */
typedef struct {
  char text[64];
} TimeLeft;
TimeLeft ForecastWords(const Forecast *forecast, double now);
