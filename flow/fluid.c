#include "core/substance.h"
#include "flow/conditions.h"

PetscErrorCode FluidRead(const CaseNode *root, Gas *gas)
{
  const CaseNode *fluid = CaseFind(root, "fluid");
  const Substance s = SubstanceOf(root);
  const double t = s.critical_temperature, p = s.critical_pressure,
               kappa = 0.37464 + s.acentric_factor * (1.54226 - 0.26992 * s.acentric_factor);

  *gas = (Gas){.model = GAS_IDEAL,
               .gamma = s.gamma,
               .gas_constant = s.gas_constant,
               .viscosity = s.viscosity,
               .sutherland_factor = s.sutherland_factor,
               .sutherland_temperature = s.sutherland_temperature,
               .prandtl = CaseReal(fluid, "prandtl"),
               .turbulent_prandtl = CaseReal(fluid, "turbulent_prandtl")};
  if (FluidIsLiquid(root)) gas->model = GAS_LIQUID, gas->density = CaseReal(fluid, "density");
  if (!CaseIs(fluid, "model", "peng-robinson")) return 0;
  CaseCheck(
      isfinite(t + p + kappa), fluid, "model",
      "a real gas needs a `substance`, or `critical_temperature`, `critical_pressure` and `acentric_factor`");
  gas->model = GAS_PENG_ROBINSON;
  gas->attraction = 0.45724 * Square(gas->gas_constant * t) / p;
  gas->covolume = 0.07780 * gas->gas_constant * t / p;
  gas->alpha_root = 1 + kappa;
  gas->alpha_slope = kappa / sqrt(t);
  return 0;
}

/* Up the isotherm in small steps, to where it first reaches the pressure. */
State FluidAt(Gas gas, double pressure, double temperature)
{
  State q = {.rho = pressure / (gas.gas_constant * temperature), .p = pressure};

  if (GasIsLiquid(gas)) return (State){.rho = gas.density, .p = pressure};
  if (GasIsIdeal(gas)) return q;
  q.rho = 0.5 / (1 / q.rho + gas.covolume);
  while (PengRobinsonAt(gas, q.rho, sqrt(temperature)).p < pressure)
    q.rho = 1 / Blend(0.01, 1 / q.rho, gas.covolume);
  return IsobarByTemperature(gas, q, temperature);
}
