/* The meridional line of a surface of revolution, recovered from points on it in any order. It may turn by
   any angle, as a return channel does. Points are (axial, radius, anything). */
#pragma once
#include "core/vector.h"

enum { MOST_KNOTS = 96 };

typedef struct {
  double m;         /* the length along the line, from an origin near its start */
  double conformal; /* m', the integral of dm / r */
} Station;

typedef struct {
  int count;
  Point knot[MOST_KNOTS];
  Station station[MOST_KNOTS];
} Trace;

/* The line starts from the end that is nearer to `start`. */
void TraceFit(int count, const Point points[], Point start, Trace *trace);

/* That of the nearest point of the line, which goes on straight beyond its ends. */
Station TraceStation(const Trace *trace, Point point);
