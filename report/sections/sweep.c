/* The map, from sweep.csv, whose first column is the key that was varied. */
#include "report/section.h"

static PetscErrorCode DrawCurve(Page *page, const Table *t, const char *x, const char *y)
{
  Plot plot = {PageText(page, "%s against %s", y, x), .x.label = PageLabel(page, x, UnitOf(x)),
               .y.label = PageLabel(page, y, UnitOf(y))};
  if (FileNameEnds(x, "pressure")) plot.x.label = PageLabel(page, x, "Pa");
  PetscCall(PlotSeries(page, &plot, (Series){.marks = MARK_LINE | MARK_DOTS}));
  for (int line = 0; line < t->nlines; line++)
    PetscCall(PlotPoint(page, &plot, TableNumber(t, line, x), TableNumber(t, line, y)));
  PlotWrite(page, &plot);
  return 0;
}

/* A liquid has no ratio. */
static const char *PressureColumn(const Table *t)
{
  return isnan(TableNumber(t, 0, "pressure_ratio")) ? "total_pressure_drop" : "pressure_ratio";
}

static void WritePoints(Page *page, const Table *t)
{
  const char *const columns[] = {TableHeading(t, 0), "mass_flow", PressureColumn(t), "efficiency",
                                 "efficiency_ts",    "loss",      "exit_angle"};
  PageTableOpen(page, "Points");
  for (int line = -1; line < t->nlines; line++)
    for (size_t c = 0; c < PETSC_STATIC_ARRAY_LENGTH(columns); c++) {
      if (isnan(TableNumber(t, 0, columns[c]))) continue;
      const char *cell = line < 0 ? PageLabel(page, columns[c], UnitOf(columns[c]))
                                  : PageNumber(page, TableNumber(t, line, columns[c]), 5);
      PageCells(page, c == 0, (const char *const[]){cell, NULL});
    }
  PageTableClose(page, NULL);
}

PetscErrorCode SectionSweep(Report *report)
{
  Page *page = report->page;
  const json_t *summary = JsonAt(report->journal, "results", "sweep");
  Table t = {0};
  if (summary) PetscCall(ReportTable(report, "sweep.csv", &t));
  if (!t.nlines) return 0;
  const char *key = TableHeading(&t, 0);
  const bool turns = !isnan(TableNumber(&t, 0, "efficiency"));
  if (TextAt(summary, "stop_reason"))
    PageNote(page, PageText(page, "Why it stopped: %s.", TextAt(summary, "stop_reason")));
  if (turns) PetscCall(DrawCurve(page, &t, "mass_flow", PressureColumn(&t)));
  if (turns) PetscCall(DrawCurve(page, &t, "mass_flow", "efficiency"));
  PetscCall(
      DrawCurve(page, &t, key, strcmp(key, "outlet.mass_flow") != 0 ? "mass_flow" : PressureColumn(&t)));
  PetscCall(DrawCurve(page, &t, key, turns ? "efficiency" : "loss"));
  PetscCall(DrawCurve(page, &t, key, "exit_angle"));
  if (turns) PetscCall(DrawCurve(page, &t, key, "power"));
  WritePoints(page, &t);
  return 0;
}
