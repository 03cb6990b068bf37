#include "report/trace.h"

/* Knots lie this fraction of the line's size apart: far more than the points scatter about it, as those of a
   contoured wall do, and close enough to follow a bend. */
static const double knot_spacing = 1.0 / 14;

static Point Flat(Point p)
{
  return (Point){p.x, p.y, 0};
}

static double Separation(Point a, Point b)
{
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static int Nearest(int count, const Point points[], Point to)
{
  int nearest = 0;
  double least = INFINITY;
  for (int i = 0; i < count; i++)
    if (Separation(points[i], to) < least) least = Separation(points[i], to), nearest = i;
  return nearest;
}

/* A point becomes a seed if it is far from all earlier ones, and a knot is the mean of the points nearest to
   a seed. */
static void PlaceKnots(int count, const Point points[], Point end, Trace *trace)
{
  Point seed[MOST_KNOTS] = {end};
  double size = 0, weight[MOST_KNOTS] = {0};
  for (int i = 0; i < count; i++) size = fmax(size, Separation(points[i], end));
  trace->count = 1;
  for (int i = 0; i < count && trace->count < MOST_KNOTS; i++)
    if (Separation(seed[Nearest(trace->count, seed, points[i])], points[i]) >
        knot_spacing * knot_spacing * size)
      seed[trace->count++] = points[i];
  for (int i = 0; i < count; i++) {
    const int k = Nearest(trace->count, seed, points[i]);
    trace->knot[k] = PointBlend(1 / ++weight[k], trace->knot[k], Flat(points[i]));
  }
}

static Station Advance(Station from, double radius, double length, double new_radius)
{
  return (Station){from.m + length, from.conformal + 2 * length / (radius + new_radius)};
}

void TraceFit(int count, const Point points[], Point start, Trace *trace)
{
  *trace = (Trace){0};
  if (!count) return;
  PlaceKnots(count, points, points[Nearest(count, points, start)], trace);
  for (int k = 1; k < trace->count; k++) {
    Point *next = trace->knot + k + Nearest(trace->count - k, trace->knot + k, trace->knot[k - 1]);
    const Point last = trace->knot[k - 1], chosen = *next;
    *next = trace->knot[k], trace->knot[k] = chosen;
    trace->station[k] = Advance(trace->station[k - 1], last.y, PointDistance(last, chosen), chosen.y);
  }
}

Station TraceStation(const Trace *trace, Point point)
{
  double least = INFINITY, along = 0;
  int piece = -1;
  for (int k = 0; k + 1 < trace->count; k++) {
    const Point a = trace->knot[k], line = PointSub(trace->knot[k + 1], a);
    const double t = PointDot(PointSub(Flat(point), a), line) / PointDot(line, line), within = t < 0   ? 0
                                                                                               : t > 1 ? 1
                                                                                                       : t;
    const double gap = Separation(point, PointAddScaled(a, within, line));
    if (gap < least)
      least = gap, piece = k, along = (k == 0 && t < 0) || (k + 2 == trace->count && t > 1) ? t : within;
  }
  if (piece < 0) return (Station){0};
  const Point a = trace->knot[piece], b = trace->knot[piece + 1];
  return Advance(trace->station[piece], a.y, along * PointDistance(a, b), PointBlend(along, a, b).y);
}
