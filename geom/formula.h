/* Formulas of one variable in a case, such as 1 + sin(pi * min(abs(x), 0.5))^2. */
#pragma once
#include "core/case.h"

/* The key's text at x. It may hold numbers, x, pi, + - * / ^, brackets, sin, cos, tan, tanh, exp, log, sqrt,
   abs, min and max. Anything else is bad input. The value need not be finite. */
PetscErrorCode FormulaAt(const CaseNode *node, const char *key, double x, double *value);
