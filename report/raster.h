/* Fields and meshes are painted into small palette images, whose size does not grow with the mesh. */
#pragma once
#include "core/vector.h"
#include "report/scale.h"

/* A pixel is a band of the scale, or one of these. */
enum { INK_NONE = MOST_BANDS, INK_METAL, INK_LINE, INK_UNDEFINED, INKS };

typedef struct {
  int width, height;
  unsigned char *pixel; /* row by row from the top */
} Raster;

/* Corners are in pixels, and their z is the place on the scale, in bands. Without a scale it takes `ink`. */
void RasterTriangle(Raster *raster, const Point corner[3], const Scale *scale, int ink);
void RasterLine(Raster *raster, Point from, Point to);

/* As an SVG image of this size, with the PNG inside it. */
PetscErrorCode RasterWrite(Page *page, const Raster *raster, const Scale *scale, double width, double height);
