/* bladerow optimize: ties the search to the analysis. Run again, it replays the search from the cache. */
#include "core/progress.h"
#include "driver/best.h"
#include "driver/commands.h"
#include "driver/journal.h"
#include "driver/outcome.h"
#include <unistd.h>

static const double enough_adjoint_orders = 5; /* for a search direction */

typedef struct {
  Outcome outcome;
  SearchVariable *variable;
  SearchConstraint *constraint;
  int latest;        /* the last trial with converged flows */
  Adjoints adjoints; /* the last good ones */
  int published;     /* the trial in best/, or -1 */
  int launches;      /* the run's count before the current evaluation */
} Optimisation;

static double Separation(const Search *search, const double a[], const double b[])
{
  double sum = 0;
  for (int i = 0; i < search->nvariables; i++) sum += PetscSqr((a[i] - b[i]) / search->variable[i].size);
  return sum;
}

/* The nearest of the flows that are never pruned, so that a resumed run makes the same choice. */
static const Flows *Restart(const Optimisation *o, const double x[])
{
  const Search *search = &o->outcome.search;
  const int kept[] = {o->latest, PetscMax(search->best, 0)};
  int nearest = 0;
  for (int j = 0; j < 2; j++)
    if (Separation(search, x, search->trial[kept[j]].x) <= Separation(search, x, search->trial[nearest].x))
      nearest = kept[j];
  return &o->outcome.evaluation[nearest];
}

static PetscErrorCode Evaluate(void *context, int index, Trial *trial)
{
  Optimisation *o = context;
  Analysis *analysis = o->outcome.analysis;
  const Goals *goals = &o->outcome.goals;
  Flows *flows = &o->outcome.evaluation[index];
  snprintf(analysis->run->label, sizeof analysis->run->label, "design %d of %d", index + 1,
           SearchBudget(&o->outcome.search));
  ForecastItem(&analysis->run->forecast, index, SearchBudget(&o->outcome.search), true, ProgressClock());
  if (index) o->launches = analysis->run->launches;
  PetscCall(AppraiseFlows(analysis, goals, trial->x, index ? Restart(o, trial->x) : &o->outcome.baseline,
                          NEED_RECORD, false, flows));
  AppraiseValues(analysis, goals, trial->x, flows, trial->value);
  for (int k = 0; k < goals->count; k++)
    if (isnan(trial->value[k]) && !flows->failure) flows->failure = "a function is undefined in its flow";
  trial->failed = flows->failure != NULL;
  CheckResult(index || !trial->failed, "the first design cannot be optimised: %s", flows->failure);
  if (!trial->failed) o->latest = index;
  return 0;
}

/* The baseline's adjoint comes free, and shows where the search can gain. One from `bladerow adjoint` stays.
 */
static PetscErrorCode PublishAdjoint(const Run *run, const Gradients *baseline)
{
  if (ArgumentsValue(run->arguments, "--design") || !access(RunPath(run, "adjoint.cgns").text, F_OK))
    return 0;
  json_object_del(json_object_get(run->journal, "results"), "adjoint");
  if (StepHasFile(run, &baseline->wall)) PetscCall(StepPublish(run, &baseline->wall, "adjoint.cgns", NULL));
  return 0;
}

static PetscErrorCode Differentiate(void *context, int index, Trial *trial)
{
  Optimisation *o = context;
  const Search *search = &o->outcome.search;
  Adjoints adjoints;
  PetscCall(AppraiseGradients(o->outcome.analysis, &o->outcome.goals, trial->x, Restart(o, trial->x),
                              &o->adjoints, NEED_RECORD, &adjoints, trial->gradient));
  trial->spurned = !adjoints.whole || adjoints.residual_drop < enough_adjoint_orders;
  for (int j = 0; j < search->nfunctions * search->nvariables; j++)
    trial->spurned |= isnan(trial->gradient[j]);
  if (trial->spurned) {
    o->outcome.evaluation[index].failure = adjoints.failure ? adjoints.failure : "a gradient is undefined";
    ProgressNote("design %2d has no gradient: %s", index + 1, o->outcome.evaluation[index].failure);
    return 0;
  }
  if (adjoints.failure)
    ProgressNote("design %2d: an adjoint stopped at %.1f orders, enough for a search direction", index + 1,
                 adjoints.residual_drop);
  o->adjoints = adjoints;
  if (!index) PetscCall(PublishAdjoint(o->outcome.analysis->run, adjoints.at));
  return 0;
}

static PetscErrorCode Save(Optimisation *o)
{
  const Outcome *outcome = &o->outcome;
  const int best = outcome->search.best, kept[] = {0, best, o->latest};
  Spared spared = {1, {outcome->analysis->mesh}};
  if (best != o->published)
    PetscCall(
        BestPublish(outcome->analysis, &outcome->goals, outcome->search.trial[best].x, outcome->evaluation));
  o->published = best;
  PetscCall(OutcomeWriteHistory(outcome));
  for (int j = 0; j < 3; j++) SparedAddFlows(&spared, &outcome->goals, &outcome->evaluation[kept[j]]);
  for (int p = 0; p < outcome->goals.npoints; p++) spared.step[spared.count++] = o->adjoints.at[p].adjoint;
  PetscCall(CachePrune(outcome->analysis->run, spared.count, spared.step));
  return 0;
}

/* A replay leaves the folder alone until it has caught up. */
static PetscErrorCode Monitor(void *context)
{
  Optimisation *o = context;
  const bool cached = o->outcome.analysis->run->launches == o->launches;
  OutcomeNoteTrial(&o->outcome, cached);
  if (cached) return 0;
  PetscCall(Save(o));
  OutcomeSummarise(&o->outcome);
  JournalReport(o->outcome.analysis->run, false);
  return 0;
}

static double Limit(const CaseNode *node, const char *key, double baseline, double absent)
{
  if (CaseFind(node, "equals")) key = "equals";
  if (!CaseFind(node, key)) return absent;
  return CaseIs(node, key, "baseline") ? CaseReal(node, "factor") * baseline : CaseReal(node, key);
}

static PetscErrorCode DefineConstraint(const Outcome *outcome, const CaseNode *node, SearchConstraint *c)
{
  c->function = GoalsFind(&outcome->goals, CaseText(node, "function"));
  const double baseline = outcome->baseline_value[c->function];
  CheckResult(!isnan(baseline), "%s: is undefined in the baseline's flow", CasePlace(node, "function"));
  c->lower = Limit(node, "min", baseline, -INFINITY);
  c->upper = Limit(node, "max", baseline, INFINITY);
  CaseCheck(c->lower <= c->upper, node, "", "min (%g) is above max (%g)", c->lower, c->upper);
  double size = fmax(isfinite(c->lower) ? fabs(c->lower) : 0, isfinite(c->upper) ? fabs(c->upper) : 0);
  if (size == 0) size = fmax(fabs(baseline), 1);
  c->tolerance = CaseFind(node, "tolerance")
                     ? CaseReal(node, "tolerance")
                     : size * CaseReal(outcome->analysis->run->root, "optimizer.constraint_tolerance");
  return 0;
}

/* The analysis is left with the baseline's values, and the search gets those of --design. */
static PetscErrorCode DefineVariables(Optimisation *o)
{
  Analysis *analysis = o->outcome.analysis;
  double *start;
  PetscCall(PoolNew(&analysis->pool, analysis->nvariables, &o->variable));
  PetscCall(PoolNew(&analysis->pool, analysis->nvariables, &start));
  for (int i = 0; i < analysis->nvariables; i++) {
    const DesignVariable *v = DesignVariableAt(analysis->design, i);
    o->variable[i] = (SearchVariable){v->lower, v->upper, fmin(v->upper - v->lower, v->large)};
    start[i] = analysis->values[i], analysis->values[i] = 0;
    CaseCheck(start[i] >= v->lower && start[i] <= v->upper, CaseItem(analysis->run->root, "design", v->group),
              "bounds", "the design to start from has %s = %g; widen these to include it", v->name, start[i]);
  }
  o->outcome.search.variable = o->variable, o->outcome.search.start = start;
  return 0;
}

static PetscErrorCode Optimise(Optimisation *o)
{
  Outcome *outcome = &o->outcome;
  Analysis *analysis = outcome->analysis;
  Search *search = &outcome->search;
  PetscCall(DefineVariables(o));
  PetscCall(PoolNew(&analysis->pool, search->nconstraints, &o->constraint));
  PetscCall(PoolNew(&analysis->pool, SearchBudget(search), &outcome->evaluation));
  search->constraint = o->constraint;
  snprintf(analysis->run->label, sizeof analysis->run->label, "baseline");
  ProgressNote("%s %s over %d variables, on %d cells", search->maximize ? "Maximising" : "Minimising",
               outcome->goals.goal[0].name, search->nvariables, (int)analysis->baseline->ncells);
  ForecastItem(&analysis->run->forecast, 0, SearchBudget(search), true, ProgressClock());
  PetscCall(AppraiseStart(analysis, &outcome->goals, false, &outcome->baseline));
  AppraiseValues(analysis, &outcome->goals, analysis->values, &outcome->baseline, outcome->baseline_value);
  for (int c = 0; c < search->nconstraints; c++)
    PetscCall(DefineConstraint(outcome, CaseItem(analysis->run->root, "constraints", c), &o->constraint[c]));
  PetscCall(SearchRun(search));
  PetscCall(Save(o));
  PetscCall(OutcomeReport(outcome));
  PetscCall(BestExport(analysis));
  return 0;
}

static PetscErrorCode CheckProblem(const CaseNode *root, int nvariables)
{
  int equalities = 0;
  CaseCheck(CaseReal(root, "optimizer.starts") * CaseReal(root, "optimizer.max_evaluations") <= 1e5, root,
            "optimizer.starts", "with max_evaluations this makes over 100000 designs; ask for fewer");
  for (int c = 0; c < CaseCount(root, "constraints"); c++)
    equalities += CaseFind(CaseItem(root, "constraints", c), "equals") != NULL;
  CaseCheck(equalities <= nvariables, root, "constraints",
            "%d equalities need as many design variables, not %d", equalities, nvariables);
  return 0;
}

PetscErrorCode CommandOptimize(Run *run, Analysis *analysis)
{
  const CaseNode *root = run->root;
  Optimisation o = {.outcome.analysis = analysis, .published = -1};
  CaseCheck(CaseFind(root, "objective"), root, "objective", "is missing; add one such as {minimize: loss}");
  CaseCheck(CaseCount(root, "design"), root, "design", "is missing; an optimisation needs design variables");
  PetscCall(GoalsStart(run, analysis, &o.outcome.goals));
  if (!CaseIsGiven(root, "solver.adjoint_tolerance"))
    analysis->adjoint_tolerance = pow(10, -enough_adjoint_orders);

  PetscCall(CheckProblem(root, analysis->nvariables));

  Search *search = &o.outcome.search;
  *search = (Search){.nvariables = analysis->nvariables,
                     .nfunctions = o.outcome.goals.count,
                     .nconstraints = CaseCount(root, "constraints"),
                     .maximize = CaseFind(root, "objective.maximize") != NULL,
                     .lbfgs = CaseIs(root, "optimizer.algorithm", "lbfgs"),
                     .random_starts = CaseInt(root, "optimizer.starts") - 1,
                     .seed = CaseInt(root, "optimizer.seed"),
                     .max_evaluations = CaseInt(root, "optimizer.max_evaluations"),
                     .tolerance = CaseReal(root, "optimizer.tolerance"),
                     .context = &o,
                     .evaluate = Evaluate,
                     .differentiate = Differentiate,
                     .monitor = Monitor};
  const PetscErrorCode code = Optimise(&o);
  PetscCall(SearchDestroy(search));

  return code;
}
