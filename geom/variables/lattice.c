/* Generalised free-form deformation of a passage, after Guo (MIT thesis, 2013). The channel is mapped to a
   rectangle (geom/channelmap.h), a Bernstein lattice moves points there in v, and they are mapped back. The
   lattice has a row of control points on each wall. As the map is linear in v, so is the move in them. */
#include "geom/channelmap.h"
#include "geom/variables/group.h"

/* u is the fraction of `extent`, and the direction is the move for a unit of v, times the wall's own share.
 */
static PetscErrorCode ChartWall(const Group *g, const ChannelMap *map, Chart *chart)
{
  const double from = fmax(CaseReal(g->node, "extent.0"), 0), to = fmin(CaseReal(g->node, "extent.1"), 1);
  const Mesh *mesh = g->mesh;

  CaseCheck(from < to, g->node, "extent", "give two rising fractions of the channel's length");
  PetscCall(PoolNew(g->pool, mesh->nnodes, &chart->point));
  for (PetscInt i = 0; i < mesh->nnodes; i++) {
    if (!(g->frame[i].marks >> g->wall->kind & 1) || !DesignCanMove(&g->frame[i])) continue;
    const Cylindrical c = MeshCylindrical(mesh, mesh->x[i]);
    Point at;

    CheckResult(ChannelMapLocate(map, (Point){c.axial, c.radius, 0}, &at),
                "%s: the wall's point [%g, %g] has no place in the channel's map; round the corner there",
                CasePlace(g->node, ""), c.axial, c.radius);
    if (at.x <= from || at.x >= to) continue;
    const double share = BSpline(2, 1, g->wall->kind == PATCH_SHROUD, at.y);

    chart->point[chart->count++] =
        (ChartPoint){i, (at.x - from) / (to - from), at.y,
                     LocalToCartesian(mesh, mesh->x[i], PointScale(share, ChannelMapAcross(map, at.x)))};
  }
  return 0;
}

PetscErrorCode LatticeAdd(const Group *g)
{
  const int count = CaseInt(g->node, "count.0"), fixed = CaseInt(g->node, "fixed");
  double **bernstein;
  ChannelMap *map;
  Chart *chart;

  CaseCheck(CaseFind(g->root, "channel.passage"), g->node, "type",
            "this shapes a `channel.passage`; for a row of blades use `axisymmetric`, and for a duct `area`");
  PetscCall(GroupCheckCount(g, 1, 1, "control points along the wall, the fixed ones included"));
  CaseCheck(count > 2 * fixed && count <= 100, g->node, "count",
            "%d control points are fixed at either end; give from %d to 100", fixed, 2 * fixed + 1);
  PetscCall(ChannelMapRead(g->pool, g->root, &map));
  PetscCall(PoolNew(g->pool, 1, &chart));
  PetscCall(ChartWall(g, map, chart));
  PetscCall(GroupSplines(g, chart, false, count, count - 1, &bernstein));
  for (int i = fixed; i < count - fixed; i++)
    PetscCall(GroupAdd(
        g,
        (Mode){
            EFFECT_SHAPE, chart, {bernstein[i]}, "widths", .least_reach = 1e-3 * g->large_move, .large = 2},
        ".%d", i + 1));
  return 0;
}
