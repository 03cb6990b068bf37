/* A figure of one or more views, which share a colour scale and a scale of length. */
#pragma once
#include "report/scale.h"
#include "report/view.h"

typedef struct {
  const char *title, *caption;
  const double *values; /* by node; NULL draws the mesh */
  const char *label;    /* of the colour bar, with its unit */
  Palette palette;
  double spare; /* the fraction of the area whose values may lie beyond the scale */
  int columns;  /* how many thirds of the page it may take; all by default */
  bool lead;    /* the first view is larger, on a line of its own */
} Picture;

/* Views with nothing in them are left out, and so is a picture without any other. */
PetscErrorCode PictureWrite(Page *page, const Picture *picture, int nviews, const View views[]);
