/* A duct: equal cells along x, between two walls that lie evenly about z = 0 and give its area. */
#include "core/numbers.h"
#include "geom/curve.h"
#include "geom/formula.h"
#include "geom/passage.h"
#include "geom/unit.h"

typedef struct {
  int count;
  double *x;
  Point *area; /* in y */
} Table;

static PetscErrorCode TableRead(Pool *pool, const CaseNode *root, Table *t)
{
  const char *path = CaseFile(root, "duct.table");
  const double unit = path ? UnitOfFiles(root, 0) : 1;
  Numbers file = {.nrows = CaseCount(root, "duct.table")};

  if (path) PetscCall(NumbersRead(pool, path, &file));
  CheckInput(!path || (file.ncolumns == 2 && file.nrows > 1), "%s:%d: give at least two lines of x and area",
             path, file.row[0].line);
  t->count = file.nrows;
  PetscCall(PoolNew(pool, t->count, &t->x));
  PetscCall(PoolNew(pool, t->count, &t->area));
  for (int i = 0; i < t->count; i++) {
    const CaseNode *pair = CaseItem(root, "duct.table", i);

    t->x[i] = unit * (path ? file.row[i].value[0] : CaseReal(pair, "0"));
    t->area[i].y = unit * unit * (path ? file.row[i].value[1] : CaseReal(pair, "1"));
    if (t->area[i].y > 0 && (!i || t->x[i] > t->x[i - 1])) continue;
    CheckInput(!path, "%s:%d: give an x above the one before, then an area above 0", path, file.row[i].line);
    CaseCheck(false, pair, "", "give an x above the one before, and an area above 0");
  }
  return 0;
}

static PetscErrorCode ExtentRead(const CaseNode *duct, const Table *t, double *from, double *to)
{
  const bool given = CaseFind(duct, "extent");

  CaseCheck(given || t->count, duct, "extent", "is missing; give the x of the inlet and of the outlet");
  *from = given ? CaseReal(duct, "extent.0") : t->x[0];
  *to = given ? CaseReal(duct, "extent.1") : t->x[t->count - 1];
  CaseCheck(*from < *to, duct, "extent", "the flow runs towards +x; give the lower end first");
  CaseCheck(!t->count || (*from >= t->x[0] && *to <= t->x[t->count - 1]), duct, "extent",
            "the table runs from %g to %g; stay within that", t->x[0], t->x[t->count - 1]);
  return 0;
}

static PetscErrorCode CheckKeys(const CaseNode *root)
{
  static const char *const others[] = {"channel",         "rows.0.blades", "rows.0.pitch",
                                       "mesh.span_cells", "mesh.y_plus",   "mesh.wall_spacing"};

  CaseCheck(!CaseFind(root, "duct.area") != !CaseFind(root, "duct.table"), root, "duct",
            "give either `area`, a formula, or a `table`");
  CaseCheck(CaseIs(root, "model", "euler"), root, "model", "a duct's flow is inviscid; give `model: euler`");
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(others); k++)
    CaseCheck(!CaseIsGiven(root, others[k]), root, others[k], "this does not go with a `duct`; remove it");
  return 0;
}

PetscErrorCode LadderFromDuct(Pool *pool, const CaseNode *root, Ladder *l)
{
  const CaseNode *duct = CaseFind(root, "duct");
  Table table = {0};
  double from, to;

  PetscCall(CheckKeys(root));
  if (CaseFind(duct, "table")) PetscCall(TableRead(pool, root, &table));
  PetscCall(ExtentRead(duct, &table, &from, &to));
  for (int i = 0; i <= l->nalong; i++) {
    const double x = from + (to - from) * i / l->nalong;
    double area = table.count ? Interpolate(table.count, table.x, table.area, x).y : 0;

    if (!table.count) PetscCall(FormulaAt(duct, "area", x, &area));
    CaseCheck(area > 0 && isfinite(area), duct, table.count ? "table" : "area",
              "the area is %g at x = %g; keep it finite and above 0", area, x);
    if (i == 0) l->pitch = exp2(floor(log2(area) / 2)); /* a roughly square section */
    l->hub[i] = (Point){x, -0.5 * area / l->pitch, 0}, l->shroud[i] = (Point){x, 0.5 * area / l->pitch, 0};
  }
  PetscCall(PoolNew(pool, 2, &l->level));
  l->nspan = 1, l->level[1] = 1;
  return 0;
}
