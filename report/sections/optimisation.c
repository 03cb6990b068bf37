/* The search: why it stopped, what it gained, its history and its bounds. */
#include "report/section.h"

enum { FIRST_GOAL = 2 }; /* the column of history.csv; the goals end at "violation" */

static int CountGoals(const Table *history)
{
  int count = 0;
  while (FIRST_GOAL + count < history->ncolumns &&
         strcmp(TableHeading(history, FIRST_GOAL + count), "violation") != 0)
    count++;
  return count;
}

static void WriteVerdict(const Report *report, const json_t *summary)
{
  Page *page = report->page;
  const double count = NumberAt(summary, "evaluations"), optimality = NumberAt(summary, "optimality");
  PagePrint(page, "<p>");
  if (TextAt(summary, "stop_reason"))
    PagePrint(page, "<b>Why it stopped, after %.0f evaluations:</b> %s.", count,
              TextAt(summary, "stop_reason"));
  else
    PagePrint(page,
              "<b>Unfinished after %.0f evaluations.</b> If it is not running, the same command resumes it.",
              count);
  if (JsonAt(summary, "best_evaluation"))
    PagePrint(page, " The best design is number %.0f.", NumberAt(summary, "best_evaluation"));
  if (isfinite(optimality))
    PagePrint(page, " The gradient that bounds and constraints leave free is %.3g %% of the first design's.",
              100 * optimality);
  PagePrint(page, "</p>\n");
  if (json_is_false(JsonAt(summary, "feasible")))
    PageAlert(page, "No design meets the constraints; the closest is shown.");
}

static void WriteChange(Page *page, const json_t *summary, const char *name, const char *role)
{
  const double before = NumberAt(summary, "baseline", name), after = NumberAt(summary, "best", name);
  const bool is_angle = !strcmp(UnitOf(name), "deg");
  if (isnan(before)) return;
  PageLine(page, PageLabel(page, name, UnitOf(name)), role, PageNumber(page, before, 6),
           PageNumber(page, after, 6), PageChange(page, after - before, 3),
           PageChange(page, is_angle ? NAN : 100 * (after - before) / fabs(before), 3));
}

/* The goals, the machine's main figures, and each row's loss. */
static void WriteChanges(Page *page, const json_t *summary, const Table *history)
{
  static const char *const others[] = {
      "mass_flow",  "pressure_ratio",          "efficiency", "loss", "entropy_generation",
      "exit_angle", "secondary_kinetic_energy"};
  const json_t *baseline = JsonAt(summary, "baseline"), *value;
  const char *name;
  PageTableOpen(page, "Before and after");
  PageLine(page, "Function", "Role", "Baseline", "Best", "Change", "%");
  for (int k = 0; k < CountGoals(history); k++)
    WriteChange(page, summary, TableHeading(history, FIRST_GOAL + k), k ? "constraint" : "objective");
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(others); k++)
    if (!TableText(history, 0, others[k])[0]) WriteChange(page, summary, others[k], "");
  json_object_foreach((json_t *)baseline, name, value) if (FileNameEnds(name, ".loss") &&
                                                           !json_equal(value, JsonAt(baseline, "loss")) &&
                                                           !TableText(history, 0, name)[0])
      WriteChange(page, summary, name, "");
  PageTableClose(page,
                 "A part of any gain on a coarse mesh is numerical: analyse the design on a finer one.");
}

/* A failed design has no value, and is marked at the first design's. */
static PetscErrorCode PlotStatus(Page *page, const Table *history, const char *name, Series series,
                                 Plot *plot)
{
  PetscCall(PlotSeries(page, plot, series));
  for (int line = 0; line < history->nlines; line++)
    if (!strcmp(TableText(history, line, "status"), series.label))
      PetscCall(PlotPoint(page, plot, line + 1,
                          TableNumber(history, TableText(history, line, name)[0] ? line : 0, name)));
  return 0;
}

static PetscErrorCode DrawGoal(Page *page, const json_t *summary, const Table *history, int goal)
{
  const char *name = TableHeading(history, FIRST_GOAL + goal);
  const double best = NumberAt(summary, "best_evaluation");
  Plot plot = {PageText(page, "%s: %s", goal ? "Constraint" : "Objective", name),
               .x = {"Evaluation", .whole = true}, .y.label = PageLabel(page, name, UnitOf(name))};
  const json_t *limit;
  size_t index;
  json_array_foreach(JsonAt(summary, "constraints"), index, limit)
  {
    if (!TextAt(limit, "function") || strcmp(TextAt(limit, "function"), name) != 0) continue;
    PetscCall(PlotLevel(page, &plot, "limits", NumberAt(limit, "min") - NumberAt(limit, "tolerance")));
    PetscCall(PlotLevel(page, &plot, "limits", NumberAt(limit, "max") + NumberAt(limit, "tolerance")));
  }
  PetscCall(PlotSeries(page, &plot, (Series){.marks = MARK_LINE, COLOUR_GREY}));
  for (int line = 0; line < history->nlines; line++)
    PetscCall(PlotPoint(page, &plot, line + 1, TableNumber(history, line, name)));
  PetscCall(PlotStatus(page, history, name, (Series){.label = "feasible", MARK_DOTS, 0}, &plot));
  PetscCall(PlotStatus(page, history, name, (Series){.label = "infeasible", MARK_DOTS, 1}, &plot));
  PetscCall(PlotStatus(page, history, name, (Series){.label = "failed", MARK_RINGS, COLOUR_RED}, &plot));
  PetscCall(PlotSeries(page, &plot, (Series){.label = "best", MARK_RINGS, 6}));
  if (best >= 1 && best <= history->nlines)
    PetscCall(PlotPoint(page, &plot, best, TableNumber(history, (int)best - 1, name)));
  PlotWrite(page, &plot);
  return 0;
}

static PetscErrorCode DrawBounds(Page *page, const json_t *summary)
{
  json_t *bounds = JsonAt(summary, "bounds"), *active = JsonAt(summary, "active_bounds"), *range;
  Plot plot = {"Variables between their bounds", .x = {"Variable", .whole = true},
               .y = {"From the lower bound to the upper", -0.06, 1.06}};
  const char *name;
  PetscCall(PlotLevel(page, &plot, NULL, 0));
  PetscCall(PlotLevel(page, &plot, NULL, 1));
  for (int bound = 0; bound < 2; bound++) {
    int number = 0;
    PetscCall(PlotSeries(
        page, &plot, (Series){.label = bound ? "at a bound" : "free", MARK_DOTS, bound ? COLOUR_RED : 0}));
    json_object_foreach(bounds, name, range)
    {
      const double low = JsonNumberOf(json_array_get(range, 0)),
                   high = JsonNumberOf(json_array_get(range, 1));
      number++;
      if ((JsonAt(active, name) != NULL) == bound)
        PetscCall(PlotPoint(page, &plot, number, (NumberAt(summary, "design", name) - low) / (high - low)));
    }
  }
  plot.caption =
      PageText(page, "At a bound: %zu of %zu.", json_object_size(active), json_object_size(bounds));
  PlotWrite(page, &plot);
  return 0;
}

static void WriteActiveBounds(Page *page, const json_t *summary)
{
  json_t *active = JsonAt(summary, "active_bounds"), *side;
  const char *name;
  if (!json_object_size(active)) return;
  PageTableOpen(page, "Active bounds");
  PageLine(page, "Variable", "Bound", "Value");
  json_object_foreach(active, name, side)
      PageLine(page, name, json_string_value(side), PageNumber(page, NumberAt(summary, "design", name), 3));
  PageTableClose(page, NULL);
}

PetscErrorCode SectionOptimisation(Report *report)
{
  Page *page = report->page;
  const json_t *summary = JsonAt(report->journal, "results", "optimize");
  Table history;
  if (!JsonAt(summary, "best")) return 0;
  PetscCall(ReportTable(report, "history.csv", &history));
  WriteVerdict(report, summary);
  for (int goal = 0; goal < CountGoals(&history); goal++) PetscCall(DrawGoal(page, summary, &history, goal));
  PetscCall(DrawBounds(page, summary));
  WriteChanges(page, summary, &history);
  WriteActiveBounds(page, summary);
  return 0;
}
