/* Inverse-distance weighting from some of a row's nodes to the rest, and its exact transpose.

   Values are local vectors (core/wallframe.h), one for each node of the mesh. Nodes of a high periodic side
   take no part. Distant sources act in clusters, so the cost grows as n log n. In a passage (core/passage.h)
   values are interpolated along its lines instead, so that no cell inverts unless the walls or the lines
   cross. */
#pragma once
#include "core/mesh.h"
#include "core/pool.h"

typedef struct Spread Spread;

/* The sources are the row's nodes with an `area` above 0. */
PetscErrorCode SpreadCreate(Pool *pool, const Mesh *mesh, PetscInt row, const double area[], Spread **spread);

/* Overwrites the values of the other nodes. */
PetscErrorCode SpreadForward(Spread *spread, Point values[]);

/* Adds to the sources' values, and zeroes the others. */
PetscErrorCode SpreadBackward(Spread *spread, Point values[]);
