/* By precedence climbing. */
#include "geom/formula.h"
#include <ctype.h>

enum { DEEPEST = 100 };
typedef enum { RANK_NONE, RANK_SUM, RANK_PRODUCT, RANK_POWER } Rank;

typedef struct {
  const char *at;
  double x;
  int depth;
  const char *expected; /* where `at` stopped; NULL while all is well */
} Parser;

static const struct {
  const char *name;
  double (*of_one)(double), (*of_two)(double, double);
} functions[] = {{"sin", sin, NULL},  {"cos", cos, NULL}, {"tan", tan, NULL},   {"tanh", tanh, NULL},
                 {"exp", exp, NULL},  {"log", log, NULL}, {"sqrt", sqrt, NULL}, {"abs", fabs, NULL},
                 {"min", NULL, fmin}, {"max", NULL, fmax}};

static char Peek(Parser *p)
{
  if (p->expected) return 0;
  while (isspace((unsigned char)*p->at)) p->at++;
  return *p->at;
}

static bool Take(Parser *p, const char *word)
{
  const size_t length = strlen(word);

  if (!Peek(p) || strncmp(p->at, word, length) != 0) return false;
  if (isalpha((unsigned char)word[0]) && isalnum((unsigned char)p->at[length])) return false;
  p->at += length;
  return true;
}

static double Refuse(Parser *p, const char *expected)
{
  if (!p->expected) p->expected = expected;
  return NAN;
}

static double Expression(Parser *p, Rank least);

/* What stands between two marks. */
static double Enclosed(Parser *p, const char *opening, const char *closing)
{
  if (opening && !Take(p, opening)) return Refuse(p, opening);
  const double value = Expression(p, RANK_SUM);

  return Take(p, closing) ? value : Refuse(p, closing);
}

static double Operand(Parser *p)
{
  if (Take(p, "-")) return -Expression(p, RANK_POWER);
  if (Take(p, "+")) return Expression(p, RANK_POWER);
  if (Take(p, "x")) return p->x;
  if (Take(p, "pi")) return M_PI;
  if (Peek(p) == '(') return Enclosed(p, "(", ")");
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(functions); k++) {
    if (!Take(p, functions[k].name)) continue;
    if (functions[k].of_one) return functions[k].of_one(Enclosed(p, "(", ")"));
    const double first = Enclosed(p, "(", ",");

    return functions[k].of_two(first, Enclosed(p, NULL, ")"));
  }
  if (!isdigit((unsigned char)Peek(p)) && Peek(p) != '.')
    return Refuse(p, "a number, x, pi, or one of sin, cos, tan, tanh, exp, log, sqrt, abs, min and max");
  return strtod(p->at, (char **)&p->at);
}

static Rank RankOf(char sign)
{
  if (sign == '^') return RANK_POWER;
  if (sign == '*' || sign == '/') return RANK_PRODUCT;
  return sign == '+' || sign == '-' ? RANK_SUM : RANK_NONE;
}

static double Combine(char sign, double a, double b)
{
  switch (sign) {
  case '+': return a + b;
  case '-': return a - b;
  case '*': return a * b;
  case '/': return a / b;
  default: return pow(a, b);
  }
}

static double Expression(Parser *p, Rank least)
{
  if (++p->depth > DEEPEST) return Refuse(p, "fewer brackets within each other");
  double value = Operand(p);

  while (RankOf(Peek(p)) >= least) {
    const char sign = *p->at++;

    value = Combine(sign, value, Expression(p, PetscMin(RankOf(sign) + 1, RANK_POWER)));
  }
  p->depth--;
  return value;
}

PetscErrorCode FormulaAt(const CaseNode *node, const char *key, double x, double *value)
{
  const char *text = CaseText(node, key);
  Parser p = {text, .x = x};

  *value = Expression(&p, RANK_SUM);
  if (Peek(&p)) Refuse(&p, "one of + - * / ^");
  CaseCheck(!p.expected, node, key, "at character %d, '%.12s', give %s", (int)(p.at - text) + 1, p.at,
            p.expected);
  return 0;
}
