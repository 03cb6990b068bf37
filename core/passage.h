/* A passage is a mesh of one row without blades that is one cell wide between its periodic sides: a wedge of
   an axisymmetric channel, or a slice of a plane one. Its nodes lie on lines from hub to shroud. A duct is a
   plane passage that is also one cell high, and stands for quasi-one-dimensional flow.

   All of this is found from the boundary faces alone. Nothing here is collective. */
#pragma once
#include "core/mesh.h"
#include "core/pool.h"

bool MeshIsPassage(const Mesh *mesh);
bool MeshIsDuct(const Mesh *mesh);

/* The length of the inlet from hub to shroud, which is a passage's scale as the pitch is a row of blades'. */
double PassageInletWidth(const Mesh *mesh);

/* That, or for any other mesh its smallest pitch. */
static inline double MeshDesignLength(const Mesh *mesh)
{
  return MeshIsPassage(mesh) ? PassageInletWidth(mesh) : MeshSmallestPitch(mesh);
}

/* The nodes of the low periodic side. Line 0 is the inlet, and each line starts at the hub or the axis. */
typedef struct {
  const Mesh *mesh;
  PetscInt nalong, nspan; /* cells */
  PetscInt *node;
  PetscInt *line; /* by node of the mesh; 0 off the low side */
} PassageGrid;

PetscErrorCode PassageGridCreate(Pool *pool, const Mesh *mesh, PassageGrid *grid);

static inline PetscInt PassageNode(const PassageGrid *grid, PetscInt line, PetscInt level)
{
  return grid->node[line * (grid->nspan + 1) + level];
}

/* As (axial, radius, 0); in a plane passage, (x, z, 0). */
Point PassagePlace(const PassageGrid *grid, PetscInt line, PetscInt level);

/* From a line's hub to its shroud, likewise. */
Point PassageAcross(const PassageGrid *grid, PetscInt line);

/* How far a node is along its line, from 0 to 1. */
double PassageHeight(const PassageGrid *grid, PetscInt line, PetscInt level);

/* The line on the upstream side of a face of the low periodic side. */
PetscInt PassageColumn(const PassageGrid *grid, PetscInt face);
