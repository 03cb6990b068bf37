/* The gradient check: adjoint against reference, and error against step. */
#include "report/section.h"

enum { MOST_NAMED = 7 }; /* variables in a legend */

/* An exact agreement is drawn at round-off. */
static double DrawnError(const json_t *line)
{
  return NumberAt(line, "error") < 1e-16 ? 1e-16 : NumberAt(line, "error");
}

static bool Agrees(const json_t *line, const json_t *other, const char *key)
{
  return json_equal(JsonAt(line, key), JsonAt(other, key));
}

static PetscErrorCode DrawAgreement(Page *page, const json_t *checks, const json_t *first)
{
  Plot plot = {PageText(page, "%s: adjoint against reference", TextAt(first, "function")),
               .x.label = isnan(NumberAt(first, "step")) ? "Tangent derivative" : "Central difference",
               .y.label = "Adjoint derivative"};
  double low = 0, high = 0;
  const json_t *line;
  size_t index;
  json_array_foreach(checks, index, line) if (Agrees(line, first, "function"))
      low = fmin(low, NumberAt(line, "reference")),
      high = fmax(high, NumberAt(line, "reference"));
  PetscCall(PlotSeries(page, &plot, (Series){.label = "equality", MARK_DASHES, COLOUR_GREY}));
  PetscCall(PlotPoint(page, &plot, low, low));
  PetscCall(PlotPoint(page, &plot, high, high));
  PetscCall(PlotSeries(page, &plot, (Series){.label = "variables", MARK_DOTS, 0}));
  json_array_foreach(checks, index, line) if (Agrees(line, first, "function"))
      PetscCall(PlotPoint(page, &plot, NumberAt(line, "reference"), NumberAt(line, "adjoint")));
  PlotWrite(page, &plot);
  return 0;
}

/* The ladder of --steps if there is one, and a ring for the step that was judged. */
static PetscErrorCode DrawErrors(Page *page, const json_t *summary, const json_t *first)
{
  const json_t *checks = JsonAt(summary, "checks"), *steps = JsonAt(summary, "steps"), *check, *line;
  Plot plot = {PageText(page, "%s: error against step", TextAt(first, "function")),
               steps ? "Truncation falls with the step, and round-off rises."
                     : "bladerow check --steps gives the whole curves.",
               .x = {"Step, in the variable's unit", .log = true}, .y = {"Relative error", .log = true}};
  size_t i, j;
  int colour = 0;
  json_array_foreach(checks, i, check)
  {
    if (!Agrees(check, first, "function")) continue;
    const char *label = colour < MOST_NAMED ? TextAt(check, "variable") : NULL;
    PetscCall(PlotSeries(page, &plot,
                         (Series){.label = label, MARK_LINE | MARK_DOTS, label ? colour : COLOUR_GREY}));
    json_array_foreach(steps, j, line) if (Agrees(line, check, "function") && Agrees(line, check, "variable"))
        PetscCall(PlotPoint(page, &plot, NumberAt(line, "step"), DrawnError(line)));
    PetscCall(PlotSeries(page, &plot, (Series){.label = label, MARK_RINGS, label ? colour++ : COLOUR_GREY}));
    PetscCall(PlotPoint(page, &plot, NumberAt(check, "step"), DrawnError(check)));
  }
  PetscCall(PlotLevel(page, &plot, "tolerance", NumberAt(summary, "tolerance")));
  PlotWrite(page, &plot);
  return 0;
}

static void WriteLines(Page *page, const json_t *summary)
{
  const json_t *line;
  size_t index;
  PageTableOpen(page, "Derivatives");
  PageLine(page, "Function", "Variable", "Adjoint", "Reference", "Step", "Error");
  json_array_foreach(JsonAt(summary, "checks"), index, line)
  {
    const double error = NumberAt(line, "error");
    PageLine(page, TextAt(line, "function"), TextAt(line, "variable"),
             PageNumber(page, NumberAt(line, "adjoint"), 9), PageNumber(page, NumberAt(line, "reference"), 9),
             PageNumber(page, NumberAt(line, "step"), 2));
    PageJudgedCell(page, PageNumber(page, error, 2), isnan(error) || error > NumberAt(summary, "tolerance"));
  }
  PageTableClose(page, "The error is relative to the function's largest checked derivative.");
}

PetscErrorCode SectionCheck(Report *report)
{
  Page *page = report->page;
  const json_t *summary = JsonAt(report->journal, "results", "check"), *checks = JsonAt(summary, "checks"),
               *line;
  double worst = 0;
  size_t index;
  if (!json_array_size(checks)) return 0;
  json_array_foreach(checks, index, line) worst = fmax(worst, NumberAt(line, "error"));
  if (TextAt(summary, "error"))
    PageAlert(page, PageText(page, "The check fails, with errors of up to %.1e.", worst));
  else PageNote(page, PageText(page, "The check passes: the largest error is %.1e.", worst));
  json_array_foreach(checks, index, line)
  {
    if (index && Agrees(line, json_array_get(checks, index - 1), "function")) continue;
    PetscCall(DrawAgreement(page, checks, line));
    PetscCall(DrawErrors(page, summary, line));
  }
  WriteLines(page, summary);
  return 0;
}
