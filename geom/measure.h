/* Measures of a row's main blade that a design can be held to: ROW.min_thickness, ROW.trailing_thickness,
   ROW.section_area and ROW.throat, each over the span or, with @SPAN behind it, at one fraction of it.
   Likewise outer_radius and axial_length, of the hubs and shrouds of the machine or of a ROW. All are
   functions of the wall displacement alone. Not collective. */
#pragma once
#include "core/case.h"
#include "geom/skin.h"

typedef enum {
  MEASURE_MIN_THICKNESS,
  MEASURE_TRAILING_THICKNESS,
  MEASURE_SECTION_AREA,
  MEASURE_THROAT,
  MEASURE_OUTER_RADIUS, /* from here on, of the channel */
  MEASURE_AXIAL_LENGTH,
  MEASURE_KINDS
} MeasureKind;

typedef struct {
  MeasureKind kind; /* MEASURE_KINDS if the text names no measure */
  int row;          /* for the channel, perhaps WHOLE_MACHINE */
  double span;      /* NaN for all of it */
} MeasureName;

/* `place` starts the message if the row or the span is bad. */
PetscErrorCode MeasureParse(const CaseNode *root, const char *text, const char *place, MeasureName *name);

typedef struct Measure Measure;

/* *measure is NULL if the row has no blade whose sections close, or no hub or shroud, as the kind needs. */
PetscErrorCode MeasureCreate(Pool *pool, const Mesh *mesh, const WallFrame frames[], MeasureName name,
                             Measure **measure);

/* In metres or their square. Adds the derivative to the displacement to dIdWall, unless that is NULL. */
double MeasureOf(Measure *measure, const Point wall[], Point dIdWall[]);
