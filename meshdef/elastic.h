/* Linear elasticity: moves the nodes of a displaced mesh to where its strain energy is least. Blades, inlets
   and outlets stay as they were put, and the nodes of hub and shroud slide on them. Every cell has the same
   weight whatever its volume, so the small ones at the walls move as rigid bodies.

   Values are local vectors (core/wallframe.h). Nodes of a high periodic side take no part. It needs
   PetscInitialize, and its solver takes options with the prefix -elastic_. */
#pragma once
#include "core/wallframe.h"

typedef struct Elastic Elastic;

PetscErrorCode ElasticCreate(const Mesh *mesh, const WallFrame frames[], PetscInt row, Elastic **elastic);
PetscErrorCode ElasticDestroy(Elastic **elastic);

/* A linear map of the row's values, which the ranks have alike; or its transpose, of values that are the sum
   of what the ranks have. All calls are collective. */
PetscErrorCode ElasticRelax(Elastic *elastic, bool transposed, Point values[]);
