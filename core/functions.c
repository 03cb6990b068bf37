#include "core/functions.h"
#include "core/spelling.h"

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

bool FunctionIsDefined(const CaseNode *root, Function function)
{
  if (function.kind == FUNCTION_lift || function.kind == FUNCTION_drag) return CaseFind(root, "freestream");
  if (function.kind == FUNCTION_pressure_integral)
    return CaseFind(root, "duct") || CaseFind(root, "channel.passage");
  if (function.kind != FUNCTION_efficiency && function.kind != FUNCTION_efficiency_ts) return true;
  for (int row = 0; row < CaseCount(root, "rows"); row++) {
    const bool covered = function.row == WHOLE_MACHINE || function.row == row;
    if (covered && fabs(CaseReal(CaseItem(root, "rows", row), "rpm")) > 0) return true;
  }
  return false;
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
             function->kind >= FUNCTION_lift ? "the case has no `freestream` to refer it to; add one"
             : function->kind == FUNCTION_pressure_integral
                 ? "the case is no `duct` or `channel.passage`; choose another function"
                 : "no work is done where nothing turns; use loss or entropy_generation");
  return 0;
}
