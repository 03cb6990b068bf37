/* The lines of a passage between a hub and a shroud, and the levels on them. */
#include "core/wallcase.h"
#include "geom/channelmap.h"
#include "geom/passage.h"
#include "geom/resolution.h"

enum { WEDGES = 360, COARSE_SPAN_CELLS = 24 };

/* Of a pipe's radius. A cell on the axis is then a hexahedron like the others, with a face of no account. */
static const double axis_radius = 1e-6;

/* Evenly in length plus width times turning, so that a bend has more. */
static void PlaceLines(const ChannelMap *map, Ladder *l)
{
  double measure[MAP_STEPS + 1] = {0};

  for (int i = 0; i < MAP_STEPS; i++) {
    const double from = map->u[i], to = map->u[i + 1];
    const Point across = ChannelMapAcross(map, from);

    measure[i + 1] =
        measure[i] + hypot(PlaneDistance(ChannelMapPoint(map, from, 0.5), ChannelMapPoint(map, to, 0.5)),
                           3 * PointNorm(across) * PlaneAngle(across, ChannelMapAcross(map, to)));
  }
  for (int i = 0; i <= l->nalong; i++) {
    const double u = TableIndex(MAP_STEPS + 1, measure, measure[MAP_STEPS] * i / l->nalong) / MAP_STEPS;

    l->hub[i] = ChannelMapPoint(map, u, 0), l->shroud[i] = ChannelMapPoint(map, u, 1);
  }
}

static PetscErrorCode FindAxis(const CaseNode *root, Ladder *l)
{
  l->pipe = l->blades && l->hub[0].y == 0;
  for (int i = 0; i <= l->nalong && l->blades; i++) {
    CaseCheck(l->pipe ? l->hub[i].y == 0 : l->hub[i].y > 0, root, "channel.hub",
              "near z = %g it meets or leaves the axis; keep all of it on the axis, for a pipe, or none",
              l->hub[i].x);
    if (l->pipe) l->hub[i] = PointBlend(axis_radius, l->hub[i], l->shroud[i]);
  }
  return 0;
}

/* The walls' shear is taken to be that of a plate five widths long. */
static PetscErrorCode ChooseLevels(Pool *pool, const CaseNode *root, Ladder *l)
{
  const double width = PlaneDistance(l->hub[0], l->shroud[0]),
               radius = l->blades ? (l->hub[0].y + l->shroud[0].y) / 2 : 1;
  const MachineSize size = {true, 5 * width, width * (l->blades ? 2 * M_PI * radius : l->pitch), radius};
  const double spacing = ResolutionOf(root, size).wall_spacing / width;
  const bool rubs[2] = {!l->pipe && !WallSettingOf(root, 0, PATCH_HUB).slip,
                        !WallSettingOf(root, 0, PATCH_SHROUD).slip};

  l->nspan = CaseFind(root, "mesh.span_cells") ? CaseInt(root, "mesh.span_cells")
                                               : COARSE_SPAN_CELLS * PassageRefinement(root);
  PetscCall(PoolNew(pool, l->nspan + 1, &l->level));
  for (int j = 0; j <= l->nspan; j++) l->level[j] = (double)j / l->nspan;
  if (spacing > 0 && spacing * l->nspan < 1 && (rubs[0] || rubs[1]))
    Distribute(l->nspan, 0, 1, rubs[0] ? spacing : 1, rubs[1] ? spacing : 1, l->level);
  return 0;
}

PetscErrorCode LadderFromChannel(Pool *pool, const CaseNode *root, Ladder *l)
{
  const CaseNode *row = CaseItem(root, "rows", 0);
  ChannelMap *map;

  PetscCall(ChannelMapRead(pool, root, &map));
  if (map->channel.annular) {
    CaseCheck(!CaseFind(row, "pitch"), row, "pitch", "a wedge's width is set by `blades`; remove this");
    l->blades = CaseFind(row, "blades") ? CaseInt(row, "blades") : WEDGES;
    CaseCheck(l->blades >= WEDGES / 10, row, "blades",
              "one cell cannot follow so wide a wedge; give at least %d, or remove this", WEDGES / 10);
    l->pitch = 2 * M_PI / l->blades, l->axis = map->channel.axis;
  } else {
    CaseCheck(!CaseFind(row, "blades"), row, "blades", "a plane passage's depth is its `pitch`; remove this");
    l->pitch = CaseFind(row, "pitch") ? CaseReal(row, "pitch") : 1;
  }
  PlaceLines(map, l);
  PetscCall(FindAxis(root, l));
  PetscCall(ChooseLevels(pool, root, l));
  return 0;
}
