/* Colour scales, in bands whose edges are round numbers, so that a value can be read off a picture. */
#pragma once
#include "report/page.h"

typedef enum {
  PALETTE_FLOW,     /* viridis */
  PALETTE_LOSS,     /* magma, from light to dark */
  PALETTE_DIVERGING /* ColorBrewer's blue to red, symmetric about a white zero */
} Palette;

enum { MOST_BANDS = 48 };

typedef struct {
  Palette palette;
  int nbands;
  double low, step;
  bool below, above; /* some values lie beyond that end, and have its colour */
} Scale;

typedef struct {
  double value, area;
} Sample;

/* Covers the values on all but the fraction `spare` of the area, so that spikes at edges do not take the
   colours. The samples, which must be finite, are reordered. */
Scale ScaleFit(Palette palette, double spare, int count, Sample samples[]);

void ScaleColour(const Scale *scale, int band, unsigned char rgb[3]);

/* The colour bar. */
void ScaleWrite(Page *page, const Scale *scale, const char *label, double length);
