/* A line's `lead` is how much farther it is along the hub than along the shroud. */
#include "geom/channelmap.h"

static const double most_lead = 0.9; /* its slope over the summed length; at 1, one wall would stand still */

static Point WallAt(const Channel *c, bool shroud, double length)
{
  return shroud
             ? CurveAt(&c->shroud, c->inlet.shroud + copysign(1, c->outlet.shroud - c->inlet.shroud) * length)
             : CurveAt(&c->hub, c->inlet.hub + copysign(1, c->outlet.hub - c->inlet.hub) * length);
}

static double Width(const Channel *c, double sum, double lead)
{
  return PlaneDistance(WallAt(c, false, (sum + lead) / 2), WallAt(c, true, (sum - lead) / 2));
}

/* The shortest line meets the walls at equal angles. It is sought near the one before, so that it cannot jump
   to another leg of the channel. */
static double ShortestLead(const Channel *c, double sum, double low, double high)
{
  const double nudge = 0.1 * (high - low);

  for (int step = 0; step < 40; step++) {
    const double lead = (low + high) / 2;

    if (Width(c, sum, lead + nudge) < Width(c, sum, lead - nudge)) low = lead;
    else high = lead;
  }
  return (low + high) / 2;
}

/* Solves (1 - reach^2 d^2/di^2) smooth = lead between fixed ends, which steepens nothing. */
static void Smooth(double reach, double lead[])
{
  const double coupling = reach * reach;
  double ahead[MAP_STEPS] = {0};

  for (int i = 1; i < MAP_STEPS; i++) {
    const double pivot = 1 + coupling * (2 - ahead[i - 1]);

    ahead[i] = coupling / pivot, lead[i] = (lead[i] + coupling * lead[i - 1]) / pivot;
  }
  for (int i = MAP_STEPS - 1; i > 0; i--) lead[i] += ahead[i] * lead[i + 1];
}

static void PairWalls(ChannelMap *m)
{
  const Channel *c = &m->channel;
  const double hub = fabs(c->outlet.hub - c->inlet.hub), shroud = fabs(c->outlet.shroud - c->inlet.shroud),
               step = (hub + shroud) / MAP_STEPS,
               leeway = fmax(most_lead * step, fabs(hub - shroud) / MAP_STEPS);
  double lead[MAP_STEPS + 1] = {0}, narrowest = INFINITY;

  for (int i = 1; i <= MAP_STEPS; i++) {
    const double shortest = ShortestLead(c, i * step, lead[i - 1] - leeway, lead[i - 1] + leeway),
                 left = (MAP_STEPS - i) * leeway;

    lead[i] = PetscClipInterval(shortest, hub - shroud - left, hub - shroud + left);
    narrowest = fmin(narrowest, Width(c, i * step, lead[i]));
  }
  Smooth(0.5 * narrowest / step, lead);
  for (int i = 0; i <= MAP_STEPS; i++) {
    m->u[i] = (double)i / MAP_STEPS;
    m->reach[i] = (Point){(i * step + lead[i]) / 2, (i * step - lead[i]) / 2, 0};
  }
}

/* The map's Jacobian is linear in v, so it keeps its sign if it does so on both walls. */
static PetscErrorCode CheckUnfolded(const CaseNode *root, const ChannelMap *m)
{
  double sense = 0;

  for (int i = 0; i < 2 * MAP_STEPS; i++) {
    const Point here = ChannelMapPoint(m, m->u[i / 2], i % 2);
    const double area = PlaneCross(PointSub(ChannelMapPoint(m, m->u[i / 2 + 1], i % 2), here),
                                   ChannelMapAcross(m, m->u[i / 2]));

    if (i == 0) sense = area;
    CaseCheck(area * sense > 0, root, "channel",
              "there is no passage near [%g, %g]; list hub and shroud in the flow's order, apart from each "
              "other and without steps",
              here.x, here.y);
  }
  return 0;
}

PetscErrorCode ChannelMapRead(Pool *pool, const CaseNode *root, ChannelMap **map)
{
  CaseCheck(CaseFind(root, "channel.hub") && CaseFind(root, "channel.shroud"), root, "channel",
            "a passage needs a `hub` and a `shroud`; give both");
  PetscCall(PoolNew(pool, 1, map));
  PetscCall(ChannelRead(pool, root, CaseIs(root, "channel.passage", "axisymmetric"),
                        CaseText(root, "axis")[0] - 'x', (Points[2]){0}, &(*map)->channel));
  PairWalls(*map);
  PetscCall(CheckUnfolded(root, *map));
  return 0;
}

Point ChannelMapPoint(const ChannelMap *m, double u, double v)
{
  const Point reach = Interpolate(MAP_STEPS + 1, m->u, m->reach, u);

  return PointBlend(v, WallAt(&m->channel, false, reach.x), WallAt(&m->channel, true, reach.y));
}

Point ChannelMapAcross(const ChannelMap *m, double u)
{
  return PointSub(ChannelMapPoint(m, u, 1), ChannelMapPoint(m, u, 0));
}

bool ChannelMapLocate(const ChannelMap *m, Point x, Point *at)
{
  const double nudge = 1e-7, tolerance = 1e-12;
  double least = INFINITY;

  for (int i = 0; i <= MAP_STEPS; i += 10) {
    const Point hub = ChannelMapPoint(m, m->u[i], 0), shroud = ChannelMapPoint(m, m->u[i], 1);
    const double distance = SegmentDistance(hub, shroud, x);

    if (distance < least) least = distance, *at = (Point){m->u[i], SegmentFoot(hub, shroud, x), 0};
  }
  for (int iteration = 0; iteration < 50; iteration++) {
    const Point here = ChannelMapPoint(m, at->x, at->y), miss = PointSub(x, here),
                along = PointScale(1 / nudge, PointSub(ChannelMapPoint(m, at->x + nudge, at->y), here)),
                across = ChannelMapAcross(m, at->x);
    const Point step = PointScale(1 / PlaneCross(along, across),
                                  (Point){PlaneCross(miss, across), PlaneCross(along, miss), 0});

    *at = PointAdd(*at, step);
    /* A channel that is very narrow for its radius has fewer digits in v. */
    if (PointNorm(step) < fmax(tolerance, 8 * PETSC_MACHINE_EPSILON * PointNorm(x) / PointNorm(across)))
      return true;
  }
  return false;
}
