#include "geom/channel.h"
#include "geom/unit.h"

enum { FLAT_REACH = 1000 }; /* metres: a 2D cascade's sides run this far each way */

Point ChannelToSpace(const Channel *c, Point place)
{
  double x[3];

  if (!c->annular) return (Point){place.x, place.z, place.y};
  x[c->axis] = place.x, x[(c->axis + 1) % 3] = place.y * cos(place.z),
  x[(c->axis + 2) % 3] = place.y * sin(place.z);
  return (Point){x[0], x[1], x[2]};
}

Point ChannelFromSpace(const Channel *c, Point point)
{
  const double x[3] = {point.x, point.y, point.z}, first = x[(c->axis + 1) % 3],
               second = x[(c->axis + 2) % 3];

  return c->annular ? (Point){x[c->axis], hypot(first, second), atan2(second, first)}
                    : (Point){point.x, point.z, point.y};
}

static Point Pair(const CaseNode *node, const char *key, int index)
{
  const CaseNode *pair = CaseItem(node, key, index);

  return (Point){CaseReal(pair, "0"), CaseReal(pair, "1"), 0};
}

/* By default a list's points are joined by straight lines, and a file's are taken to sample a smooth wall. */
static PetscErrorCode WallRead(Pool *pool, const Channel *c, const CaseNode *root, const char *key,
                               const Points *otherwise, Curve *wall)
{
  const bool listed = CaseShapeOf(root, key) == CASE_LIST,
             may_be_axis = wall == &c->hub && CaseFind(root, "channel.passage");
  Points x = CaseFind(root, key) ? (Points){0} : *otherwise;

  CaseCheck(CaseFind(root, key) || x.count, root, key,
            "missing; a 3D machine needs `channel.hub` and `channel.shroud`, and a 2D cascade a `pitch` in "
            "each row");
  for (int i = 0; i < CaseCount(root, key); i++) ListAppend(pool, &x, Pair(root, key, i));
  if (CaseFile(root, key)) PetscCall(WallLineRead(pool, CaseFile(root, key), c->annular ? c->axis : -1, &x));
  for (int i = 0; i < x.count; i++) {
    if (CaseFile(root, key)) x.item[i] = PointScale(UnitOfFiles(root, 0), x.item[i]);
    CaseCheck(!c->annular || x.item[i].y > 0 || (may_be_axis && x.item[i].y == 0), root, key,
              "point %d is on or below the axis; give radii above 0", i + 1);
  }
  const bool smooth = CaseFind(root, "channel.smooth") ? CaseBool(root, "channel.smooth") : !listed;

  PetscCall(CurveCreate(pool, x.count, x.item, false, smooth * 25 * M_PI / 180, wall));
  CaseCheck(wall->count > 1, root, key, "give at least two different points");
  return 0;
}

/* How often the wall reaches an axial position, and where. Its straight extensions count if it does not
 * itself. */
static int WallAtAxial(const Curve *wall, double axial, double *s)
{
  const int last = wall->count - 1;
  int found = 0;

  for (int i = 0; i < last; i++) {
    const double before = wall->x[i].x - axial, after = wall->x[i + 1].x - axial;
    double low = wall->s[i], high = wall->s[i + 1];

    if (before * after > 0 || (before == 0 && after != 0 && i > 0)) continue;
    found += 1 + (before == after);
    for (int step = 0; step < 80; step++) {
      *s = 0.5 * (low + high);
      if ((CurveAt(wall, *s).x - axial) * (after - before) < 0) low = *s;
      else high = *s;
    }
  }
  if (found) return found;
  const double back = (axial - wall->x[0].x) / wall->after[0].x,
               on = (axial - wall->x[last].x) / wall->before[last].x;
  const bool at_start = back < 0 && fabs(wall->after[0].x) > 0.1,
             at_end = on > 0 && fabs(wall->before[last].x) > 0.1;

  *s = at_start ? back : wall->s[last] + on;
  return at_start + at_end;
}

static double WallNearest(const Curve *wall, Point x)
{
  const double length = CurveLength(wall);
  double best = 0, step = length / 200;

  for (int i = -400; i <= 600; i++)
    if (PlaneDistance(CurveAt(wall, i * step), x) < PlaneDistance(CurveAt(wall, best), x)) best = i * step;
  for (int i = 0; i < 20; i++) {
    const Point a = CurveAt(wall, best - step), b = CurveAt(wall, best + step);

    best += (2 * SegmentFoot(a, b, x) - 1) * step;
    step /= 2;
  }
  return best;
}

PetscErrorCode ChannelStation(const Channel *c, const CaseNode *node, const char *key, Station *station)
{
  if (CaseShapeOf(node, key) != CASE_LIST) {
    const double axial = CaseReal(node, key);

    CaseCheck(
        WallAtAxial(&c->hub, axial, &station->hub) == 1 &&
            WallAtAxial(&c->shroud, axial, &station->shroud) == 1,
        node, key,
        "hub and shroud do not each pass %g just once; give a hub and a shroud point, as [[z, r], [z, r]]",
        axial);
    return 0;
  }
  const Point hub = Pair(node, key, 0), shroud = Pair(node, key, 1);

  CaseCheck(!c->flat, node, key, "give one axial position in a 2D cascade");
  *station = (Station){WallNearest(&c->hub, hub), WallNearest(&c->shroud, shroud)};
  const Point on_hub = CurveAt(&c->hub, station->hub), on_shroud = CurveAt(&c->shroud, station->shroud);

  CaseCheck(fmax(PlaneDistance(hub, on_hub), PlaneDistance(shroud, on_shroud)) <
                0.1 * PlaneDistance(on_hub, on_shroud),
            node, key,
            "give a point of the hub, then one of the shroud; the nearest are [[%g, %g], [%g, %g]]", on_hub.x,
            on_hub.y, on_shroud.x, on_shroud.y);
  return 0;
}

bool StationIsBefore(const Channel *c, Station a, Station b)
{
  if (c->flat) return a.hub < b.hub;
  return (b.hub - a.hub) * (c->outlet.hub - c->inlet.hub) > 0 &&
         (b.shroud - a.shroud) * (c->outlet.shroud - c->inlet.shroud) > 0;
}

/* Hub and shroud may be listed with the flow or against it, each in its own way, if inlet and outlet are
 * given. */
PetscErrorCode ChannelRead(Pool *pool, const CaseNode *root, bool annular, int axis, const Points walls[2],
                           Channel *c)
{
  *c = (Channel){.annular = annular, .axis = axis, .inlet = {NAN, NAN}, .outlet = {NAN, NAN}};
  c->flat = !c->annular && !CaseFind(root, "channel.hub") && !CaseFind(root, "channel.shroud");
  if (c->flat) {
    const double depth = CaseReal(root, "rows.0.pitch") / 10;

    PetscCall(CurveCreate(pool, 3, (Point[]){{-FLAT_REACH, 0, 0}, {0, 0, 0}, {FLAT_REACH, 0, 0}}, false, 0,
                          &c->hub));
    PetscCall(CurveCreate(pool, 3, (Point[]){{-FLAT_REACH, depth, 0}, {0, depth, 0}, {FLAT_REACH, depth, 0}},
                          false, 0, &c->shroud));
  } else {
    PetscCall(WallRead(pool, c, root, "channel.hub", &walls[0], &c->hub));
    PetscCall(WallRead(pool, c, root, "channel.shroud", &walls[1], &c->shroud));
    c->inlet = (Station){0, 0}, c->outlet = (Station){CurveLength(&c->hub), CurveLength(&c->shroud)};
  }
  if (CaseFind(root, "channel.inlet")) PetscCall(ChannelStation(c, root, "channel.inlet", &c->inlet));
  if (CaseFind(root, "channel.outlet")) PetscCall(ChannelStation(c, root, "channel.outlet", &c->outlet));
  if (c->flat || CaseFind(root, "channel.passage")) return 0; /* which geom/channelmap.h checks */
  const Stretch whole = {c, c->inlet, c->outlet, 0};
  double sense = 0;

  for (int i = 0; i < 100; i++) {
    const Point here = StretchPoint(&whole, i / 100.0, 0.5),
                on = PointSub(StretchPoint(&whole, (i + 1) / 100.0, 0.5), here);
    const double area = PlaneCross(on, PointSub(StretchPoint(&whole, i / 100.0, 1), here));

    if (i == 0) sense = area;
    CaseCheck(area * sense > 0, root, "channel",
              "there is no passage near [%g, %g]; list hub and shroud in the flow's order, apart from each "
              "other, with the outlet after the inlet",
              here.x, here.y);
  }
  return 0;
}

static Point StretchWall(const Stretch *s, double along, bool shroud)
{
  return shroud ? CurveAt(&s->channel->shroud, s->from.shroud + along * (s->to.shroud - s->from.shroud))
                : CurveAt(&s->channel->hub, s->from.hub + along * (s->to.hub - s->from.hub));
}

double StretchHeight(const Stretch *s, double along)
{
  return PlaneDistance(StretchWall(s, along, false), StretchWall(s, along, true));
}

/* The fraction of the way from hub to shroud that leaves the gap, measured normal to the shroud. */
static double TipFraction(const Stretch *s, double along)
{
  const Point tangent =
      PointUnit(PointSub(StretchWall(s, along + 0.02, true), StretchWall(s, along - 0.02, true)));

  return 1 - s->gap / fabs(PlaneCross(tangent,
                                      PointSub(StretchWall(s, along, true), StretchWall(s, along, false))));
}

double StretchTip(const Stretch *s)
{
  return TipFraction(s, 0.5);
}

Point StretchPoint(const Stretch *s, double along, double span)
{
  if (s->gap > 0) {
    const double tip = StretchTip(s), here = TipFraction(s, along);

    span = span < tip ? span * here / tip : 1 - (1 - span) * (1 - here) / (1 - tip);
  }
  return PointBlend(span, StretchWall(s, along, false), StretchWall(s, along, true));
}

bool StretchLocate(const Stretch *s, Point x, Point *at)
{
  const double step = 1e-6, size = StretchHeight(s, 0.5);
  double least = INFINITY;

  for (int i = 0; i <= 40; i++) {
    const Point hub = StretchWall(s, i / 40.0, false), shroud = StretchWall(s, i / 40.0, true);
    const double distance = SegmentDistance(hub, shroud, x);

    if (distance < least) least = distance, *at = (Point){i / 40.0, SegmentFoot(hub, shroud, x), 0};
  }
  for (int iteration = 0; iteration < 50; iteration++) {
    const Point here = StretchPoint(s, at->x, at->y), miss = PointSub(x, here);
    const Point along = PointSub(StretchPoint(s, at->x + step, at->y), here),
                across = PointSub(StretchPoint(s, at->x, at->y + step), here);
    const double factor = step / PlaneCross(along, across);

    if (PlaneDistance(x, here) < 1e-9 * size) return true;
    at->x += factor * PlaneCross(miss, across), at->y += factor * PlaneCross(along, miss);
  }
  return false;
}

void SheetCreate(const Stretch *stretch, double span, Sheet *sheet)
{
  Point before = StretchPoint(stretch, 0, span);

  *sheet = (Sheet){.stretch = stretch, .span = span, .scale = {stretch->channel->annular ? before.y : 1}};
  for (int i = 1; i <= SHEET_STEPS; i++) {
    const Point here = StretchPoint(stretch, (double)i / SHEET_STEPS, span);

    sheet->scale[i] = stretch->channel->annular ? here.y : 1;
    sheet->x[i] = sheet->x[i - 1] + 2 * PlaneDistance(before, here) / (sheet->scale[i - 1] + sheet->scale[i]);
    before = here;
  }
}

double SheetLength(const Sheet *sheet)
{
  return sheet->x[SHEET_STEPS];
}

double SheetX(const Sheet *sheet, double along)
{
  const int i = (int)PetscClipInterval(along * SHEET_STEPS, 0, SHEET_STEPS - 1);

  return sheet->x[i] + (along * SHEET_STEPS - i) * (sheet->x[i + 1] - sheet->x[i]);
}

double SheetAlong(const Sheet *sheet, double x)
{
  return TableIndex(SHEET_STEPS + 1, sheet->x, x) / SHEET_STEPS;
}

Point SheetPlace(const Sheet *sheet, Point at)
{
  const Point meridional = StretchPoint(sheet->stretch, SheetAlong(sheet, at.x), sheet->span);

  return (Point){meridional.x, meridional.y, at.y};
}

double SheetScale(const Sheet *sheet, double x)
{
  const double place = TableIndex(SHEET_STEPS + 1, sheet->x, x);
  const int i = (int)PetscClipInterval(place, 0, SHEET_STEPS - 1);

  return sheet->scale[i] + (place - i) * (sheet->scale[i + 1] - sheet->scale[i]);
}
