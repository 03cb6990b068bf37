#pragma once
#include "core/meshpart.h"

/* Collective. The cells of a mesh or a part, breadth first from each row's inlet: neighbours are then close
   in memory, and an incomplete factorisation sweeps with the flow. */
PetscErrorCode MeshOrderCells(const Mesh *mesh, PetscInt order[]);
