/* Bumps of Hicks and Henne (J. Aircraft 15, 1978) on a duct's area: sin(pi t^s)^exponent, where t runs from 0
   at the inlet to 1 at the outlet, and s puts the peak in its place. Each wall takes half. */
#include "core/passage.h"
#include "geom/variables/group.h"

static PetscErrorCode ChartDuct(const Group *g, const PassageGrid *grid, double from, double to, Chart *chart)
{
  const Mesh *mesh = g->mesh;

  PetscCall(PoolNew(g->pool, 2 * grid->nalong, &chart->point));
  for (PetscInt line = 1; line < grid->nalong; line++)
    for (int wall = 0; wall < 2; wall++) {
      const PetscInt node = PassageNode(grid, line, wall);

      chart->point[chart->count++] = (ChartPoint){node, (mesh->x[node].x - from) / (to - from),
                                                  .direction = {0, 0, (wall - 0.5) / mesh->row->pitch}};
    }
  return 0;
}

PetscErrorCode AreaAdd(const Group *g)
{
  const int count = CaseInt(g->node, "count.0");
  Mode mode = {EFFECT_SHAPE, .unit = "m2", .least_reach = 0.025 / g->mesh->row->pitch, .large = INFINITY};
  PassageGrid grid;
  Chart *chart;

  CaseCheck(MeshIsDuct(g->mesh), g->node, "type", "this shapes a `duct`; choose another type");
  PetscCall(GroupCheckCount(g, 1, 1, "bumps"));
  PetscCall(PassageGridCreate(g->pool, g->mesh, &grid));
  const bool given = CaseFind(g->node, "peaks");
  const double from = PassagePlace(&grid, 0, 0).x, to = PassagePlace(&grid, grid.nalong, 0).x,
               first = given ? (CaseReal(g->node, "peaks.0") - from) / (to - from) : 0.25,
               last = given ? (CaseReal(g->node, "peaks.1") - from) / (to - from) : 0.75;

  CaseCheck(first > 0 && last < 1 && (first < last || (count == 1 && first == last)), g->node, "peaks",
            "give two rising values of x, between %g and %g", from, to);
  for (PetscInt line = 0; line <= grid.nalong; line++)
    mode.large = fmin(mode.large, 0.25 * g->mesh->row->pitch * PassageAcross(&grid, line).y);
  PetscCall(PoolNew(g->pool, 1, &chart));
  PetscCall(ChartDuct(g, &grid, from, to, chart));
  for (int k = 0; k < count; k++) {
    const double peak = first + (last - first) * (count > 1 ? k / (count - 1.0) : 0.5);
    double *bump;

    PetscCall(PoolNew(g->pool, chart->count, &bump));
    for (PetscInt i = 0; i < chart->count; i++)
      bump[i] = pow(sin(M_PI * pow(chart->point[i].u, log(0.5) / log(peak))), CaseReal(g->node, "exponent"));
    mode.chart = chart, mode.factor[0] = bump;
    PetscCall(GroupAdd(g, mode, ".%d", k + 1));
  }
  return 0;
}
