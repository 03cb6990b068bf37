/* Line plots:

     Plot plot = {.title = "Convergence", .x.label = "Step", .y = {"Residual", .log = true}};
     PetscCall(PlotSeries(page, &plot, (Series){"flow", MARK_LINE | MARK_DOTS, 0}));
     for (...) PetscCall(PlotPoint(page, &plot, step, residual));
     PlotWrite(page, &plot);
*/
#pragma once
#include "report/frame.h"

enum {
  MARK_LINE = 1 << 0,
  MARK_DASHES = 1 << 1,
  MARK_DOTS = 1 << 2,
  MARK_RINGS = 1 << 3,
  MARK_STEMS = 1 << 4, /* bars from y = 0 */
  MARK_LEVELS = 1 << 5 /* a dashed line across the plot at each y */
};
enum { COLOUR_GREY = -1, COLOUR_RED = -2 }; /* those from 0 on tell series apart */

typedef struct {
  const char *label; /* NULL to leave it out of the legend, which shows each label once */
  unsigned marks;
  int colour;
  int first, count; /* its points; set by the plot */
} Series;

typedef struct {
  double x, y;
} Pair;

typedef struct {
  const char *title, *caption;
  Axis x, y;       /* one whose `low` and `high` are equal is fitted to the points */
  bool true_scale; /* a unit is as long along x as along y */
  int columns;     /* how many thirds of the page it takes; one by default */
  LIST(Series) series;
  LIST(Pair) point;
} Plot;

/* Starts a series, to which the points that follow belong. One that is not finite is a gap in its line. */
PetscErrorCode PlotSeries(Page *page, Plot *plot, Series series);
PetscErrorCode PlotPoint(Page *page, Plot *plot, double x, double y);

/* A series that is one of MARK_LEVELS. */
PetscErrorCode PlotLevel(Page *page, Plot *plot, const char *label, double y);

/* A plot without a point to show is left out. */
void PlotWrite(Page *page, const Plot *plot);
