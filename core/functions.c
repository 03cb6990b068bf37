#include "core/functions.h"
#include "core/spelling.h"
#include "core/substance.h"

#define FUNCTION_ENTRY(name, unit) {#name, unit},
static const struct {
  const char *name, *unit;
} kinds[FUNCTION_KINDS] = {FUNCTION_LIST(FUNCTION_ENTRY)};

const char *FunctionKindName(FunctionKind kind)
{
  return kinds[kind].name;
}

const char *FunctionKindUnit(FunctionKind kind)
{
  return kinds[kind].unit;
}

static bool Works(const CaseNode *root, int wanted)
{
  for (int row = 0; row < CaseCount(root, "rows"); row++)
    if ((wanted == WHOLE_MACHINE || wanted == row) && fabs(CaseReal(CaseItem(root, "rows", row), "rpm")) > 0)
      return true;
  return false;
}

/* NULL if it is defined. */
static const char *WhyUndefined(const CaseNode *root, Function function)
{
  switch (function.kind) {
  case FUNCTION_lift:
  case FUNCTION_drag:
    return CaseFind(root, "freestream") ? NULL : "the case has no `freestream` to refer it to; add one";
  case FUNCTION_pressure_integral:
    return CaseFind(root, "duct") || CaseFind(root, "channel.passage")
               ? NULL
               : "the case is no `duct` or `channel.passage`; choose another function";
  case FUNCTION_efficiency:
  case FUNCTION_efficiency_ts:
    return Works(root, function.row) ? NULL
                                     : "no work is done where nothing turns; use loss or entropy_generation";
  case FUNCTION_dissipation: return CaseIs(root, "model", "euler") ? "the model is inviscid; use loss" : NULL;
  case FUNCTION_pressure_ratio:
    return FluidIsLiquid(root) ? "an incompressible fluid's pressure has no zero; use total_pressure_drop"
                               : NULL;
  case FUNCTION_temperature_ratio:
  case FUNCTION_wall_temperature:
  case FUNCTION_heat_flux:
    return FluidIsLiquid(root) ? "an incompressible fluid has no temperature; choose another function" : NULL;
  default: return NULL;
  }
}

bool FunctionIsDefined(const CaseNode *root, Function function)
{
  return !WhyUndefined(root, function);
}

PetscErrorCode FunctionParseRow(const CaseNode *root, const char *name, const char *place, int *row)
{
  Spelling spelling = SpellingStart(name);
  for (*row = 0; *row < CaseCount(root, "rows"); ++*row) {
    const char *candidate = CaseText(CaseItem(root, "rows", *row), "name");
    if (!strcmp(candidate, name)) return 0;
    SpellingOffer(&spelling, candidate);
  }
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "%s: no row is named '%s'; the nearest is '%s' (rows: %s)",
          place, name, spelling.nearest, spelling.all);
}

static PetscErrorCode ParseKind(const char *name, const char *place, FunctionKind *kind)
{
  Spelling spelling = SpellingStart(name);
  for (int k = 0; k < FUNCTION_KINDS; k++) {
    *kind = (FunctionKind)k;
    if (!strcmp(kinds[k].name, name)) return 0;
    SpellingOffer(&spelling, kinds[k].name);
  }
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT,
          "%s: unknown function '%s'; the nearest is '%s' (functions: %s)", place, name, spelling.nearest,
          spelling.all);
}

PetscErrorCode FunctionParse(const CaseNode *root, const char *text, const char *place, Function *function)
{
  const char *dot = strrchr(text, '.');
  function->row = WHOLE_MACHINE;
  if (dot) {
    char row[128];
    snprintf(row, sizeof row, "%.*s", (int)(dot - text), text);
    PetscCall(FunctionParseRow(root, row, place, &function->row));
  }
  PetscCall(ParseKind(dot ? dot + 1 : text, place, &function->kind));
  CheckInput(FunctionIsDefined(root, *function), "%s: %s is undefined, because %s", place, text,
             WhyUndefined(root, *function));
  return 0;
}
