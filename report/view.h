/* Surfaces of a mesh laid flat, with equal scales along both axes. Lengths are in millimetres. */
#pragma once
#include "report/frame.h"
#include "report/sheet.h"

typedef enum {
  REPEAT_UP,     /* passages are repeated along y until they fill the axes */
  REPEAT_ACROSS, /* along x */
  REPEAT_ROUND   /* a vertex is (theta, radius), and two passages are seen along the axis */
} Repeat;

/* How a row's stream surface is unrolled. */
typedef struct {
  Trace trace;
  double shift, radius;
} Unrolling;

typedef struct {
  const char *title;
  Axis x, y;
  int nsheets;
  Sheet *sheet;
  Unrolling *unrolling; /* by sheet, in a blade-to-blade view */
  Repeat repeat;
  bool in_metal; /* what the sheets leave open is solid */
} View;

/* Blade to blade, through all rows, with a sheet for each: at a fraction of the span, or on hub or shroud. An
   axial machine is unrolled at its middle radius, and any other into the plane (m', theta), which keeps
   angles.
 */
PetscErrorCode ViewAtSpan(const Scene *scene, double span, View *view);
PetscErrorCode ViewOfEndwall(const Scene *scene, PatchKind wall, View *view);

/* Where that view has a place of the row. */
Point ViewUnroll(const View *view, const Scene *scene, PetscInt row, Point place);

/* The meridional plane: the mesh of the periodic sides, with the blades as triangles; or, for a field, those
   sides as triangles. */
PetscErrorCode ViewMeridional(const Scene *scene, bool for_field, View *view);

/* One side of a blade, projected into the meridional plane. */
PetscErrorCode ViewOfBladeSide(const Scene *scene, PetscInt row, int blade, bool upper, View *view);

/* Two passages of a row's PATCH_INLET or PATCH_OUTLET. */
PetscErrorCode ViewOfEnd(const Scene *scene, PetscInt row, PatchKind end, View *view);

/* What the vertices cover, with `low` above `high` if there are none. */
typedef struct {
  Point low, high;
} Extent;
Extent ExtentOf(const View *view, SheetPart part);

/* A vertex as it is drawn, `image` pitches on. */
Point ViewPoint(const View *view, const Sheet *sheet, const Vertex *vertex, int image);

/* The first and the last image of a sheet that are drawn. */
void ViewImages(const View *view, const Sheet *sheet, int *first, int *last);
