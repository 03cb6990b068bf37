#include "driver/goals.h"
#include "core/functions.h"
#include "core/spelling.h"

int GoalsFind(const Goals *goals, const char *name)
{
  for (int k = 0; k < goals->count; k++)
    if (!strcmp(goals->goal[k].name, name)) return k;
  return -1;
}

double GoalsShare(const Goals *goals, int point)
{
  double sum = 0;
  if (!goals->point[0]) return 1;
  for (int p = 0; p < goals->npoints; p++) sum += CaseReal(goals->point[p], "weight");
  return CaseReal(goals->point[point], "weight") / sum;
}

Label GoalsLabel(const Goals *goals, const char *function, int point)
{
  Label label;
  snprintf(label.text, sizeof label.text, goals->point[0] ? "%s@%s" : "%s", function,
           goals->point[0] ? CaseText(goals->point[point], "name") : "");
  return label;
}

typedef struct {
  const CaseNode *root;
  Pool *pool;
  Goals *goals;
} Reader;

static PetscErrorCode Append(const Reader *r, Term term, Goal *goal)
{
  Term **last = &goal->terms;
  while (*last) last = &(*last)->next;
  PetscCall(PoolNew(r->pool, 1, last));
  **last = term;
  if (term.point < 0) return 0;
  FunctionNames *at = &r->goals->at[term.point];
  for (int k = 0; k < at->count; k++)
    if (!strcmp(at->name[k], term.function)) return 0;
  CheckInput(at->count < MOST_FUNCTIONS, "%s: more than the limit of %d functions", term.place,
             MOST_FUNCTIONS);
  at->name[at->count++] = term.function;
  return 0;
}

static PetscErrorCode FindPoint(const Goals *goals, const char *name, const char *place, int *point)
{
  Spelling spelling = SpellingStart(name);
  CheckInput(goals->point[0], "%s: the case has no `points`; add them, or remove @%s", place, name);
  for (*point = 0; *point < goals->npoints; ++*point) {
    if (CaseIs(goals->point[*point], "name", name)) return 0;
    SpellingOffer(&spelling, CaseText(goals->point[*point], "name"));
  }
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT,
          "%s: no point is named '%s'; the nearest is '%s' (points: %s)", place, name, spelling.nearest,
          spelling.all);
}

static PetscErrorCode AddTerms(const Reader *r, const char *text, const char *place, double weight,
                               Goal *goal)
{
  const char *at = strchr(text, '@');
  Term term = {.weight = weight, .point = -1};
  Function function;
  PetscCall(PoolCopy(r->pool, place, strlen(place), &term.place));
  PetscCall(MeasureParse(r->root, text, term.place, &term.name));
  if (term.name.kind != MEASURE_KINDS) return Append(r, term, goal);
  PetscCall(PoolCopy(r->pool, text, strcspn(text, "@"), &term.function));
  PetscCall(FunctionParse(r->root, term.function, term.place, &function));
  if (at) PetscCall(FindPoint(r->goals, at + 1, term.place, &term.point));
  if (at) return Append(r, term, goal);
  for (term.point = 0; term.point < r->goals->npoints; term.point++) {
    term.weight = weight * GoalsShare(r->goals, term.point);
    if (GoalsShare(r->goals, term.point) > 0) PetscCall(Append(r, term, goal));
  }
  return 0;
}

static PetscErrorCode Add(const Reader *r, const char *name, const char *place)
{
  Goals *goals = r->goals;
  if (GoalsFind(goals, name) >= 0) return 0;
  CheckInput(goals->count < MOST_GOALS, "%s: more than the limit of %d functions", place, MOST_GOALS);
  goals->goal[goals->count].name = name;
  PetscCall(AddTerms(r, name, place, 1, &goals->goal[goals->count++]));
  return 0;
}

static PetscErrorCode AddObjective(const Reader *r)
{
  const CaseNode *minimize = CaseFind(r->root, "objective.minimize"),
                 *maximize = CaseFind(r->root, "objective.maximize");
  if (!CaseFind(r->root, "objective")) return 0;
  CaseCheck(!minimize != !maximize, r->root, "objective",
            "give either minimize or maximize; on the command line, --set 'objective={minimize: loss}' "
            "replaces both");
  const CaseNode *node = minimize ? minimize : maximize;
  if (CaseText(node, "")) return Add(r, CaseText(node, ""), CasePlace(node, ""));
  r->goals->goal[r->goals->count++].name = "objective";
  for (int i = 0; i < CaseCount(node, ""); i++) {
    const CaseNode *term = CaseItem(node, "", i);
    PetscCall(AddTerms(r, CaseText(term, "function"), CasePlace(term, "function"), CaseReal(term, "weight"),
                       r->goals->goal));
  }
  return 0;
}

static PetscErrorCode AddConstraint(const Reader *r, const CaseNode *constraint)
{
  const bool equality = CaseFind(constraint, "equals");
  const bool inequality = CaseFind(constraint, "min") || CaseFind(constraint, "max");
  CaseCheck(equality != inequality, constraint, "", "give either equals, or one or both of min and max");
  CaseCheck(!(CaseReal(constraint, "min") > CaseReal(constraint, "max")), constraint, "min", "is above max");
  CaseCheck(!CaseIsGiven(constraint, "factor") || CaseIs(constraint, "equals", "baseline") ||
                CaseIs(constraint, "min", "baseline") || CaseIs(constraint, "max", "baseline"),
            constraint, "factor", "it multiplies `baseline`, which this constraint does not use; remove it");
  PetscCall(Add(r, CaseText(constraint, "function"), CasePlace(constraint, "function")));
  return 0;
}

static PetscErrorCode ReadPoints(const CaseNode *root, Goals *goals)
{
  goals->npoints = PetscMax(CaseCount(root, "points"), 1);
  for (int p = 0; p < CaseCount(root, "points"); p++) {
    goals->point[p] = CaseItem(root, "points", p);
    for (int i = 0; i < CaseCount(goals->point[p], "set"); i++) {
      const CaseNode *setting = CaseItem(goals->point[p], "set", i);
      const char *text = CaseText(setting, "");
      char key[128];
      snprintf(key, sizeof key, "%.*s", (int)strcspn(text, "="), text);
      CaseCheck(strchr(text, '=') && KeyIsOfOperatingPoint(key) && !strstr(text, "table"), setting, "",
                "'%s' sets no part of the operating point; give one such as outlet.pressure=95000 or "
                "rows.rotor.rpm=-3000",
                text);
    }
  }
  CaseCheck(!isnan(GoalsShare(goals, 0)), root, "points", "all weights are zero; give one point some");
  return 0;
}

static PetscErrorCode Read(const Run *run, const Reader *r)
{
  const char *name;
  PetscCall(ReadPoints(run->root, r->goals));
  for (int k = 0; (name = ArgumentsItem(run->arguments, "--function", k)); k++)
    PetscCall(Add(r, name, "--function"));
  if (r->goals->count) return 0;
  PetscCall(AddObjective(r));
  for (int c = 0; c < CaseCount(run->root, "constraints"); c++)
    PetscCall(AddConstraint(r, CaseItem(run->root, "constraints", c)));
  CaseCheck(r->goals->count, run->root, "objective",
            "is missing; add one such as {minimize: loss}, or name a function with --function");
  return 0;
}

PetscErrorCode GoalsStart(Run *run, Analysis *analysis, Goals *goals)
{
  *goals = (Goals){0};
  PetscCall(Read(run, &(Reader){run->root, &analysis->pool, goals}));
  PetscCall(AnalysisStart(run, analysis));
  PetscCall(AnalysisLoadDesign(analysis));
  analysis->point = goals->point[0];
  for (const Goal *goal = goals->goal; goal < goals->goal + goals->count; goal++)
    for (Term *term = goal->terms; term; term = term->next) {
      if (term->point >= 0) continue;
      PetscCall(MeasureCreate(&analysis->pool, analysis->baseline, DesignFrames(analysis->design), term->name,
                              &term->measure));
      CheckInput(term->measure, "%s: %s to measure; remove this", term->place,
                 term->name.kind >= MEASURE_OUTER_RADIUS ? "there is no hub or shroud"
                                                         : "the row has no blade with closed sections");
    }
  return 0;
}
