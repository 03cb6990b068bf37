/* The inlet's keys, and the user's table that gives them point by point. Private to flow/inlet.c. */
#pragma once
#include "core/boxtree.h"
#include "core/mesh.h"
#include "core/numbers.h"

typedef enum {
  TOTAL_PRESSURE,
  TOTAL_TEMPERATURE,
  TOTAL_ENTHALPY,
  SWIRL_ANGLE,
  TANGENTIAL_VELOCITY,
  PITCH_ANGLE,
  RADIAL,
  TANGENTIAL,
  AXIAL,
  MACH,
  VELOCITY,
  INTENSITY,
  VISCOSITY_RATIO,
  KEYS,
  COLUMN_X = KEYS,
  COLUMN_Y,
  COLUMN_Z,
  COLUMNS
} Key;

typedef struct {
  const char *name;
  double above, below;
  unsigned replaces; /* the keys that say the same */
} InletKey;
extern const InletKey inlet_keys[COLUMNS];

typedef struct {
  double value[KEYS]; /* NaN if not given */
} Given;

typedef struct {
  Pool pool;
  Numbers file;
  int column[COLUMNS]; /* -1 if the file has no such */
  Box *point;
  BoxTree tree;
} InletTable; /* starts as {0} */

PetscErrorCode InletTableRead(const Mesh *mesh, const char *path, InletTable *table);
PetscErrorCode InletTableDestroy(InletTable *table);

/* Overrides the values by those of the point nearest to x. */
void InletTableApply(const InletTable *table, const Mesh *mesh, Point x, Given *given);

bool InletTableHasCosines(const InletTable *table);
