/* What the kinds of design variable share. Each kind turns a group of the case's `design` into modes.
   Private to geom/design.c. */
#pragma once
#include "geom/chart.h"
#include "geom/design.h"

/* In the order in which they act. */
typedef enum {
  EFFECT_SHAPE,   /* moves the chart's nodes along their directions */
  EFFECT_TURN,    /* turns them, in radians, about their pivots */
  EFFECT_SHIFT,   /* moves them again */
  EFFECT_BOUNDARY /* the chart's nodes are places in a vector of boundary values, and it adds to those */
} Effect;

enum { FACTORS = 3 };

/* A unit of a variable. Its weight at a point of the chart is the product of the factors that it has. */
typedef struct {
  Effect effect;
  const Chart *chart;
  const double *factor[FACTORS];
  const char *unit;
  double least_reach; /* of a wall's mode, in metres a unit: with no more, it moves nothing */
  double large;       /* or 0 for the change that makes a large move */
  double dilution; /* of a probe: by how much its large change is weaker than the whole boundary's; else 0 */
} Mode;

/* Of a node that turns: its place from the pivot, and the axis, both Cartesian. */
typedef struct {
  Point arm, axis;
} Pivot;

typedef struct {
  Design *design;
  Pool *pool;
  const CaseNode *root;
  const Mesh *mesh;
  const WallFrame *frame;
  Pivot *pivot;      /* by node */
  double large_move; /* of a wall */
  int index;
  const CaseNode *node; /* in the case; NULL for a probe */
  const char *name;
  const MeshPatch *wall; /* of `surface` */
} Group;

/* Adds a variable whose name is the group's with a suffix. */
PetscErrorCode GroupAdd(const Group *group, Mode mode, const char *suffix, ...)
    __attribute__((format(printf, 3, 4)));

/* Refuses a `count` with more or fewer numbers. `meaning` says what they are. */
PetscErrorCode GroupCheckCount(const Group *group, int least, int most, const char *meaning);

/* The chart of the group's hub or shroud, which must be `axisymmetric` if it moves relative to its row. */
PetscErrorCode GroupChartEndwall(const Group *group, bool axisymmetric, Chart **chart);

/* factors[i] is B-spline i of `count` at the chart's u, or its v. */
PetscErrorCode GroupSplines(const Group *group, const Chart *chart, bool along_v, int count, int degree,
                            double ***factors);

/* The kinds. */
PetscErrorCode BumpsAdd(const Group *group);
PetscErrorCode HarmonicsAdd(const Group *group);
PetscErrorCode BoxAdd(const Group *group);
PetscErrorCode StackingAdd(const Group *group);
PetscErrorCode LatticeAdd(const Group *group);
PetscErrorCode AreaAdd(const Group *group);
PetscErrorCode BoundaryAdd(const Group *group);

/* The probe that the group's name stands for, if there is one. */
PetscErrorCode BoundaryAddProbe(const Group *group);
PetscErrorCode NodeAddProbe(const Group *group);
