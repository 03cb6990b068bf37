/* How far the hubs and shrouds of a row, or of the whole machine, reach in a meridional direction. */
#pragma once
#include "core/wallframe.h"

typedef struct {
  const Mesh *mesh;
  PetscInt count, *node;
  double softness; /* in metres */
} Envelope;

/* `row` may be WHOLE_MACHINE. Without such walls, `count` is 0. */
PetscErrorCode EnvelopeCreate(Pool *pool, const Mesh *mesh, const WallFrame frames[], int row,
                              Envelope *envelope);

/* Of the displaced walls, along the unit vector (axial, radial, 0). It is the smooth maximum of Kreisselmeier
   and Steinhauser, which is never below the true one. Adds its derivative to dIdWall, unless that is NULL. */
double EnvelopeReach(const Envelope *envelope, Point direction, const Point wall[], Point dIdWall[]);
