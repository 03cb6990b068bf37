/* The directions in which the walls of a mesh can move, for those who shape them and those who deform the
   mesh.

   Vectors here are local: their components are (axial, radial, tangential) at their node, so a periodic
   node's and its twin's are equal. In a cascade they are along (x, z, y). In a passage (core/passage.h) the
   span runs along the mesh's lines. */
#pragma once
#include "core/mesh.h"
#include "core/pool.h"

typedef struct {
  unsigned marks; /* 1 << kind for each patch that the node or its twin is in, but not for a blade's tip */
  Point span; /* unit, from hub to shroud, and normal to each on it; smooth, and without a tangential part */
  double height;   /* roughly the fraction of the span */
  double progress; /* from 0 at the row's inlet to 1 at its outlet, along the nearer of hub and shroud */
  Point side;      /* its share of a blade's area, pointing into the flow */
  double endwall, opening; /* its shares of the area of hub or shroud, and of the boundaries that stay */
} WallFrame;

enum {
  ON_BLADE = 1 << PATCH_BLADE,
  ON_ENDWALL = 1 << PATCH_HUB | 1 << PATCH_SHROUD,
  ON_OPENING = 1 << PATCH_INLET | 1 << PATCH_OUTLET | 1 << PATCH_FARFIELD | 1 << PATCH_SYMMETRY
};

/* One for each node. */
PetscErrorCode WallFramesCreate(Pool *pool, const Mesh *mesh, WallFrame **frames);

/* True for a face of a blade's side, and false for one of its tip. */
bool WallFaceIsSide(const Mesh *mesh, const WallFrame frames[], PetscInt face);

/* The blade's unit normal less its part along the span. */
Point WallFrameSideways(const WallFrame *frame);

/* The unit vector in the meridional plane at right angles to the span: along +z where the span is radial. */
static inline Point WallFrameMeridional(const WallFrame *frame)
{
  return (Point){frame->span.y, -frame->span.x, 0};
}

Point LocalFromCartesian(const Mesh *mesh, Point x, Point vector);
Point LocalToCartesian(const Mesh *mesh, Point x, Point local);
