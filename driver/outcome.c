#include "driver/outcome.h"
#include "core/files.h"
#include "core/functions.h"
#include "core/progress.h"
#include "driver/designfile.h"

static const char *TrialStatus(const Trial *trial)
{
  return trial->failed ? "failed" : TrialIsFeasible(trial) ? "feasible" : "infeasible";
}

void OutcomeNoteTrial(const Outcome *outcome, bool cached)
{
  const Search *search = &outcome->search;
  const int index = search->ntrials - 1;
  const Trial *trial = &search->trial[index];
  char text[1024] = "";
  for (int k = 0; k < search->nfunctions && !trial->failed; k++) {
    const size_t used = strlen(text);
    snprintf(text + used, sizeof text - used, "%s %#.7g  ", outcome->goals.goal[k].name, trial->value[k]);
  }
  const char *failure = outcome->evaluation[index].failure;
  const char *verdict =
      !index ? (ArgumentsValue(outcome->analysis->run->arguments, "--design") ? "start" : "baseline")
      : search->best == index && TrialIsFeasible(trial) ? "best"
                                                        : TrialStatus(trial);
  ProgressNote("design %2d of %d: %s%s%s%s%s%s", index + 1, SearchBudget(search), text, verdict,
               cached ? " (cached)" : "", failure ? ", so the step is shortened: " : "",
               failure ? failure : "", RunTimeLeft(outcome->analysis->run).text);
}

/* Names need no quoting: the case file allows no comma or quote in them, and no sign to start a formula. */
static void PrintHistory(const Outcome *outcome, FILE *stream)
{
  const Search *search = &outcome->search;
  fputs("evaluation,status", stream);
  for (int k = 0; k < search->nfunctions; k++) fprintf(stream, ",%s", outcome->goals.goal[k].name);
  fputs(",violation", stream);
  for (int i = 0; i < search->nvariables; i++)
    fprintf(stream, ",%s", DesignVariableAt(outcome->analysis->design, i)->name);
  for (int t = 0; t < search->ntrials; t++) {
    const Trial *trial = &search->trial[t];
    fprintf(stream, "\n%d,%s", t + 1, TrialStatus(trial));
    for (int k = 0; k <= search->nfunctions; k++) {
      fputc(',', stream);
      if (!trial->failed)
        fprintf(stream, "%.17g", k < search->nfunctions ? trial->value[k] : trial->violation);
    }
    for (int i = 0; i < search->nvariables; i++) fprintf(stream, ",%.17g", trial->x[i]);
  }
  fputc('\n', stream);
}

PetscErrorCode OutcomeWriteHistory(const Outcome *outcome)
{
  Draft history;
  PetscCall(DraftOpen(RunPath(outcome->analysis->run, "history.csv").text, &history));
  PrintHistory(outcome, history.stream);
  PetscCall(DraftClose(&history));
  return 0;
}

static int CountFailures(const Search *search)
{
  int count = 0;
  for (int t = 0; t < search->ntrials; t++) count += search->trial[t].failed || search->trial[t].spurned;
  return count;
}

static void SummariseBounds(const Outcome *outcome, json_t *summary)
{
  const Search *search = &outcome->search;
  const double *x = search->trial[search->best].x;
  json_t *bounds = json_object(), *active = json_object();
  for (int i = 0; i < search->nvariables; i++) {
    const SearchVariable *v = &search->variable[i];
    const char *name = DesignVariableAt(outcome->analysis->design, i)->name;
    json_object_set_new(bounds, name, json_pack("[ff]", v->lower, v->upper));
    if (fmin(x[i] - v->lower, v->upper - x[i]) < 1e-4 * v->size)
      json_object_set_new(active, name, json_string(x[i] - v->lower < v->upper - x[i] ? "lower" : "upper"));
  }
  json_object_set_new(summary, "bounds", bounds);
  json_object_set_new(summary, "active_bounds", active);
}

static json_t *ConstraintsToJson(const Outcome *outcome)
{
  const Search *search = &outcome->search;
  json_t *list = json_array();
  for (const SearchConstraint *c = search->constraint; c < search->constraint + search->nconstraints; c++)
    json_array_append_new(list, json_pack("{ss so so so}", "function", outcome->goals.goal[c->function].name,
                                          "min", JsonNumber(c->lower), "max", JsonNumber(c->upper),
                                          "tolerance", JsonNumber(c->tolerance)));
  return list;
}

static const char *StopReason(const Search *search)
{
  const Trial *last = &search->trial[search->ntrials - 1];
  if (search->end == SEARCH_BUDGET)
    return "optimizer.max_evaluations was reached; raise it and run again to go on";
  if (search->end == SEARCH_SETTLED)
    return "converged: the objective changes by less than optimizer.tolerance times its gain";
  if (search->end == SEARCH_NO_GRADIENT) return "the adjoint of the design to go on from did not converge";
  if (last->failed || last->spurned) return "every further step gave a design that could not be analysed";
  if (!TrialIsFeasible(&search->trial[search->best]))
    return "no step within the bounds comes closer to the constraints";
  return "converged: no step within the bounds and constraints improves the objective";
}

static void PrintChange(const json_t *summary, const char *name, const char *role)
{
  const double before = JsonNumberOf(json_object_get(json_object_get(summary, "baseline"), name));
  const double after = JsonNumberOf(json_object_get(json_object_get(summary, "best"), name));
  if (isnan(before)) return;
  printf("%-28s %14.7g %14.7g %+12.3e", name, before, after, after - before);
  if (before != 0) printf(" %+9.3f %%", 100 * (after - before) / fabs(before));
  printf("%s%s\n", role[0] ? "  " : "", role);
}

/* The objective and the constraints, then the machine's other functions. */
static void PrintChanges(const Outcome *outcome)
{
  const CaseNode *root = outcome->analysis->run->root;
  const json_t *summary = outcome->analysis->run->summary;
  const bool turns = FunctionIsDefined(root, (Function){FUNCTION_efficiency, WHOLE_MACHINE});
  printf("%-28s %14s %14s %12s\n", "", "before", "after", "change");
  for (int k = 0; k < outcome->goals.count; k++)
    PrintChange(summary, outcome->goals.goal[k].name, k ? "constraint" : "objective");
  for (FunctionKind kind = 0; kind < FUNCTION_KINDS; kind++) {
    const bool idle = !turns && (kind == FUNCTION_power || kind == FUNCTION_shaft_power);
    if (!idle && GoalsFind(&outcome->goals, FunctionKindName(kind)) < 0)
      PrintChange(summary, FunctionKindName(kind), "");
  }
}

void OutcomeSummarise(const Outcome *outcome)
{
  const Search *search = &outcome->search;
  const Trial *best = &search->trial[search->best];
  const Flows *flows = &outcome->evaluation[search->best];
  json_t *summary = outcome->analysis->run->summary;
  AnalysisSummariseFlow(outcome->analysis, flows->flow);
  json_object_set_new(summary, "baseline",
                      AppraiseToJson(&outcome->goals, &outcome->baseline, outcome->baseline_value));
  json_object_set_new(summary, "best", AppraiseToJson(&outcome->goals, flows, best->value));
  json_object_set_new(summary, "design", DesignToJson(outcome->analysis->design, best->x));
  json_object_set_new(summary, "feasible", json_boolean(TrialIsFeasible(best)));
  json_object_set_new(summary, "evaluations", json_integer(search->ntrials));
  json_object_set_new(summary, "best_evaluation", json_integer(search->best + 1));
  json_object_set_new(summary, "constraints", ConstraintsToJson(outcome));
  SummariseBounds(outcome, summary);
}

static PetscErrorCode ReportConditions(const Outcome *outcome)
{
  const Search *search = &outcome->search;
  const double violation = search->trial[search->best].violation;
  double fraction;
  int index;
  PetscCall(SearchOptimality(search, &index, &fraction));
  json_object_set_new(outcome->analysis->run->summary, "violation", json_real(violation));
  json_object_set_new(outcome->analysis->run->summary, "optimality", JsonNumber(fraction));
  if (violation == 0)
    printf("Feasibility: it meets %s.\n",
           search->nconstraints ? "every constraint" : "its bounds, and has no constraints");
  else
    printf("Feasibility: its worst miss of a constraint is %.2g times the tolerance, so it is %sfeasible.\n",
           violation, violation > 1 ? "not " : "");
  if (index < 0) printf("Optimality: unknown, as no gradient was found.\n");
  else
    printf("Optimality: at design %d, the gradient that bounds and constraints leave free is %.3g %% of the "
           "first design's, so %s.\n",
           index + 1, 100 * fraction,
           fraction < 0.02  ? "this is an optimum, or close to one"
           : fraction < 0.2 ? "a little more may be gained"
                            : "more can be gained");
  return 0;
}

PetscErrorCode OutcomeReport(const Outcome *outcome)
{
  const Search *search = &outcome->search;
  const Trial *best = &search->trial[search->best];
  const int failures = CountFailures(search);
  json_t *summary = outcome->analysis->run->summary;
  OutcomeSummarise(outcome);
  json_object_set_new(summary, "stop_reason", json_string(StopReason(search)));
  PrintChanges(outcome);
  printf("\nStopped after %d evaluation%s", search->ntrials, search->ntrials == 1 ? "" : "s");
  if (failures) printf(", of which %d failed", failures);
  printf(": %s.\nThe best design is number %d, with %d of %d variables at a bound: %s\n", StopReason(search),
         search->best + 1, (int)json_object_size(json_object_get(summary, "active_bounds")),
         search->nvariables, RunPath(outcome->analysis->run, "best").text);
  PetscCall(ReportConditions(outcome));

  CheckResult(search->end != SEARCH_NO_GRADIENT, "%s", outcome->evaluation[search->best].failure);
  CheckResult(
      TrialIsFeasible(best),
      "no design meets the constraints: the closest misses by %.3g times the tolerance; widen the bounds, "
      "ease the constraints or allow more evaluations",
      best->violation);
  CheckResult(!failures || failures < search->ntrials - 1,
              "no design but the baseline could be analysed; narrow the bounds. The last: %s",
              outcome->evaluation[search->ntrials - 1].failure);
  return 0;
}
