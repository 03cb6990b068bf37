/* A whole channel as the image of a unit square, however far it turns. u runs from the inlet to the outlet,
   as a fraction of the two walls' summed length, and v straight from the hub to the shroud. Those straight
   lines meet both walls at nearly equal angles, so they fan out round a bend and are square to parallel
   walls. */
#pragma once
#include "geom/channel.h"

enum { MAP_STEPS = 2000 };

typedef struct {
  Channel channel;
  double u[MAP_STEPS + 1];
  Point reach[MAP_STEPS + 1]; /* x and y are the lengths along hub and shroud, from the inlet */
} ChannelMap;

/* Of a case with a `channel.passage`. Walls that cross, or between which the lines would, are bad input. */
PetscErrorCode ChannelMapRead(Pool *pool, const CaseNode *root, ChannelMap **map);

/* A meridional point. v may lie outside [0, 1]. */
Point ChannelMapPoint(const ChannelMap *map, double u, double v);

/* From the hub to the shroud. */
Point ChannelMapAcross(const ChannelMap *map, double u);

/* The inverse, as (u, v, 0), by Newton's method to 1e-12 in both. False if that fails. */
bool ChannelMapLocate(const ChannelMap *map, Point meridional, Point *located);
