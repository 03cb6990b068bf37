/* How good a mesh is, and whether it is a mesh at all. Collective on the parts of one. */
#pragma once
#include "core/mesh.h"
#include <jansson.h>

/* Bad ones end with status 1 and their place: a cell whose volume, or that at any of its corners, is not
   positive. `mend` ends the message. */
PetscErrorCode MeshCheckCells(const Mesh *mesh, const char *mend);

/* Prints a table by row. Unless `path` is NULL, writes {format, cells, quality: {ROW: {...}}} there too. */
PetscErrorCode MeshReportQuality(const Mesh *mesh, bool print, const char *path);
