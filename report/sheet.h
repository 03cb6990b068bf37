/* A surface in one row of a mesh, as triangles and lines that any field at the nodes can be painted on. */
#pragma once
#include "report/scene.h"
#include "report/trace.h"

/* A point on the edge from node a to node b, and where a view puts it. */
typedef struct {
  PetscInt a, b;
  double t;
  double x, y;
} Vertex;
typedef LIST(Vertex) Vertices;

typedef enum {
  PART_TRIANGLES, /* three vertices each */
  PART_EDGES,     /* of the mesh; two each */
  PART_OUTLINE,   /* likewise */
  SHEET_PARTS
} SheetPart;

typedef struct {
  Vertices part[SHEET_PARTS];
  double period; /* the pitch in the view's units; 0 if it does not repeat */
} Sheet;

#define FOR_VERTICES(v, vertices)                                                                            \
  for (Vertex *v = (vertices).item; v < (vertices).item + (vertices).count; (v)++)

static inline double VertexValue(const Vertex *v, const double values[])
{
  return values[v->a] + v->t * (values[v->b] - values[v->a]);
}

static inline Point VertexPlace(const Vertex *v, const Scene *scene)
{
  return PointBlend(v->t, scene->place[v->a], scene->place[v->b]);
}

/* Adds the row's cut at a fraction of the span. Its outline is that of the walls. */
PetscErrorCode SheetAddCut(const Scene *scene, PetscInt row, double span, Sheet *sheet);

/* Adds a face as triangles, or its sides as edges. */
PetscErrorCode SheetAddFace(const Scene *scene, PetscInt face, SheetPart part, Sheet *sheet);

/* Adds to the outline those edges that only one face has, and whose ends both have one of the marks. */
PetscErrorCode SheetAddRim(const Scene *scene, unsigned marks, Sheet *sheet);

/* The meridional line of its triangles, from the row's inlet. */
PetscErrorCode SheetTrace(const Scene *scene, PetscInt row, const Sheet *sheet, Trace *trace);
