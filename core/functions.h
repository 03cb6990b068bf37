/* The names of the functions of interest, shared by the programs that compute them and the driver. */
#pragma once
#include "core/case.h"

/* X(name, unit) */
#define FUNCTION_LIST(X)                                                                                     \
  X(mass_flow, "kg/s")                                                                                       \
  X(pressure_ratio, "")                                                                                      \
  X(temperature_ratio, "")                                                                                   \
  X(efficiency, "")                                                                                          \
  X(efficiency_ts, "")                                                                                       \
  X(power, "W")                                                                                              \
  X(shaft_power, "W")                                                                                        \
  X(loss, "")                                                                                                \
  X(entropy_generation, "")                                                                                  \
  X(exit_angle, "deg")                                                                                       \
  X(secondary_kinetic_energy, "")                                                                            \
  X(wall_temperature, "K")                                                                                   \
  X(heat_flux, "W/m2")                                                                                       \
  X(dissipation, "W")                                                                                        \
  X(total_pressure_drop, "Pa")                                                                               \
  X(pressure_integral, "Pa m")                                                                               \
  X(lift, "")                                                                                                \
  X(drag, "")

#define FUNCTION_ENUMERATOR(name, unit) FUNCTION_##name,
typedef enum { FUNCTION_LIST(FUNCTION_ENUMERATOR) FUNCTION_KINDS } FunctionKind;

enum { WHOLE_MACHINE = -1 };

typedef struct {
  FunctionKind kind;
  int row; /* an index into the case's rows, or WHOLE_MACHINE */
} Function;

const char *FunctionKindName(FunctionKind kind);
const char *FunctionKindUnit(FunctionKind kind);

/* False for what the case does not have, such as the efficiency of something that does no work. */
bool FunctionIsDefined(const CaseNode *root, Function function);

/* Reads "name" or "ROW.name". An unknown or undefined one is bad input; `place` starts the message. */
PetscErrorCode FunctionParse(const CaseNode *root, const char *text, const char *place, Function *function);
PetscErrorCode FunctionParseRow(const CaseNode *root, const char *name, const char *place, int *row);
