/* The constants of the case's fluid: its own, else those of its `substance`, else the defaults. */
#pragma once
#include "core/case.h"

typedef struct {
  double gas_constant, gamma;
  double critical_temperature, critical_pressure, acentric_factor; /* NaN if unknown */
  double viscosity, sutherland_factor,
      sutherland_temperature; /* viscosity + factor T^1.5 / (T + temperature) */
} Substance;

Substance SubstanceOf(const CaseNode *root);

static inline bool FluidIsLiquid(const CaseNode *root)
{
  return CaseIs(root, "fluid.model", "incompressible");
}

/* Refuses keys that do not suit the fluid's model, and the lack of those that it needs. */
PetscErrorCode FluidCheckKeys(const CaseNode *root);

/* The largest speed that an incompressible case implies, with this inlet and largest radius. */
double LiquidSpeed(const CaseNode *root, double inlet_area, double radius);
