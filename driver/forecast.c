#include "driver/forecast.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Newton's method idles before it converges, so its recent rate is blended with this many steps at the rate
   that it usually ends with. */
static const double usual_steps = 3, usual_orders_a_step = 0.8;

void ForecastItem(Forecast *f, int item, int nitems, bool may_end_early, double now)
{
  if (f->nitems && item == f->item) return;
  if (f->nitems && f->item_has_worked) f->duration[f->ntimed++ % RECENT] = now - f->item_start;
  f->item = item, f->nitems = nitems, f->may_end_early = may_end_early;
  f->item_start = now, f->item_has_worked = false;
}

void ForecastProgram(Forecast *f, int nsolves, double tolerance, double now)
{
  f->item_has_worked = true;
  f->start = now, f->target = nsolves ? -log10(tolerance) : 0;
  f->nsolves = nsolves, f->solve = f->nsteps = 0;
}

void ForecastStep(Forecast *f, const SolverStep *step, double now)
{
  if (f->nsteps && strcmp(step->solver, f->step.solver) != 0) f->solve++;
  memmove(f->past + 1, f->past, RECENT * sizeof *f->past);
  f->past[0] = (Milestone){now, step->orders};
  f->step = *step, f->nsteps++;
}

/* From the latest step on. A linear solve gains its orders at an even rate. */
static double SolveTime(const Forecast *f)
{
  const double reached = fmin(f->past[0].orders, f->target);
  if (!f->step.newton) {
    const double done = fmin(1, (f->solve + reached / f->target) / f->nsolves);
    return done > 0 ? (f->past[0].time - f->start) * (1 - done) / done : NAN;
  }
  const int n = f->nsteps > RECENT ? RECENT : f->nsteps - 1;
  const double rate =
      (fmax(reached - f->past[n].orders, 0) + usual_steps * usual_orders_a_step) / (n + usual_steps);
  return n ? (f->target - reached) / rate * (f->past[0].time - f->past[n].time) / n : NAN;
}

double ForecastOfProgram(const Forecast *f, double now)
{
  const double left = f->nsteps && f->target > 0 ? SolveTime(f) - (now - f->past[0].time) : NAN;
  return left < 0 ? 0 : left;
}

double ForecastOfSeries(const Forecast *f, double now)
{
  const int n = f->ntimed < RECENT ? f->ntimed : RECENT;
  double mean = 0;
  for (int i = 0; i < n; i++) mean += f->duration[i] / n;
  return n ? mean * (f->nitems - f->item - 1) + fmax(mean - (now - f->item_start), 0) : NAN;
}

TimeLeft ForecastWords(const Forecast *f, double now)
{
  const double series = ForecastOfSeries(f, now),
               seconds = isnan(series) ? ForecastOfProgram(f, now) : series;
  const char *hedge = !isnan(series) && f->may_end_early ? "up to" : "about",
             *of = isnan(series) && f->nitems ? " of this solve" : "";
  TimeLeft words = {""};
  if (seconds < 1e7)
    snprintf(words.text, sizeof words.text,
             seconds < 90     ? "; %s %.0f s left%s"
             : seconds < 5400 ? "; %s %.0f min left%s"
                              : "; %s %.1f h left%s",
             hedge,
             seconds < 10     ? fmax(1, seconds)
             : seconds < 90   ? 5 * round(seconds / 5)
             : seconds < 5400 ? seconds / 60
                              : seconds / 3600,
             of);
  return words;
}
