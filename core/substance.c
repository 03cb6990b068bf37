#include "core/substance.h"

/* Molar masses, critical points and acentric factors are as CoolProp lists them for the equations of Span and
   Wagner (1996) and Thol et al. (2016, 2017). Gamma follows from those, and the viscosity from Chung's
   method, both for the dilute gas at the critical temperature. */
typedef struct {
  const char *name;
  double molar_mass, critical_temperature, critical_pressure, acentric_factor, gamma, viscosity;
} Bundled;

static const Bundled bundled[] = {{"co2", 0.0440098, 304.1282, 7377300, 0.22394, 1.2857, 1.51e-5},
                                  {"mm", 0.16237752, 518.75, 1939000, 0.418, 1.0255, 1.00e-5},
                                  {"mdm", 0.23653146, 564.09, 1410045, 0.52807, 1.0173, 0.95e-5}};

static double Constant(const CaseNode *fluid, const char *key, double known)
{
  return CaseIsGiven(fluid, key) || !isfinite(known) ? CaseReal(fluid, key) : known;
}

Substance SubstanceOf(const CaseNode *root)
{
  const double air_viscosity = 1.716e-5, at = 273.15, offset = 110.4, molar_constant = 8.314462618;
  const CaseNode *fluid = CaseFind(root, "fluid");
  Bundled b = {NULL, NAN, NAN, NAN, NAN, NAN, NAN};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(bundled); i++)
    if (CaseIs(fluid, "substance", bundled[i].name)) b = bundled[i];
  Substance s = {Constant(fluid, "gas_constant", molar_constant / b.molar_mass),
                 Constant(fluid, "gamma", b.gamma),
                 Constant(fluid, "critical_temperature", b.critical_temperature),
                 Constant(fluid, "critical_pressure", b.critical_pressure),
                 Constant(fluid, "acentric_factor", b.acentric_factor),
                 Constant(fluid, "viscosity", b.viscosity),
                 0,
                 offset};

  if (isnan(s.viscosity))
    s.viscosity = 0, s.sutherland_factor = air_viscosity * (at + offset) / (at * sqrt(at));
  return s;
}

static bool IsPositive(const CaseNode *root, const char *key)
{
  for (int i = 0; i <= 1000; i++)
    if (CaseProfile(root, key, i / 1000.0) <= 0) return false;
  return true;
}

static PetscErrorCode CheckGas(const CaseNode *root)
{
  static const char *const foreign[] = {"fluid.density", "inlet.velocity", "inlet.velocity_shape"},
                           *const pressures[] = {"inlet.total_pressure", "outlet.pressure"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(foreign); i++)
    CaseCheck(!CaseIsGiven(root, foreign[i]), root, foreign[i],
              "this needs `fluid.model: incompressible`; add that, or remove this");
  CaseCheck(!CaseFind(root, "inlet") || CaseFind(root, pressures[0]), root, pressures[0],
            "is missing; give it, in pascals");
  for (int i = 0; i < 2; i++)
    CaseCheck(IsPositive(root, pressures[i]), root, pressures[i],
              "a gas's pressure is absolute; give more than 0");
  return 0;
}

static PetscErrorCode CheckLiquid(const CaseNode *root)
{
  static const char *const foreign[] = {
      "fluid.substance",      "fluid.gamma", "fluid.gas_constant", "inlet.total_temperature",
      "inlet.total_enthalpy", "inlet.mach",  "freestream"};
  const bool by_velocity = CaseFind(root, "inlet.velocity");

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(foreign); i++)
    CaseCheck(!CaseIsGiven(root, foreign[i]), root, foreign[i],
              "an incompressible fluid has no use for this; remove it");
  for (int i = 0; i < CaseCount(root, "walls"); i++)
    CaseCheck(!CaseFind(CaseItem(root, "walls", i), "temperature"), CaseItem(root, "walls", i), "temperature",
              "an incompressible fluid has no temperature; remove this");
  CaseCheck(CaseFind(root, "fluid.density") &&
                (CaseFind(root, "fluid.viscosity") || CaseIs(root, "model", "euler")),
            root, "fluid", "give the `density` and the `viscosity`");
  CaseCheck(by_velocity == !CaseFind(root, "inlet.total_pressure"), root, "inlet",
            "give one of `velocity` and `total_pressure`");
  CaseCheck(by_velocity || !CaseIsGiven(root, "inlet.velocity_shape"), root, "inlet.velocity_shape",
            "this needs `velocity`; remove it");
  CaseCheck(!by_velocity || !CaseFind(root, "outlet.mass_flow"), root, "outlet.mass_flow",
            "the inlet's velocity already sets the flow; give `pressure` here");
  CaseCheck(!CaseIs(root, "solver.scheme", "jst"), root, "solver.scheme",
            "an incompressible fluid has only the upwind scheme; remove this");
  CaseCheck(!CaseIs(root, "solver.mixing_plane", "unmixed"), root, "solver.mixing_plane",
            "an incompressible fluid has no entropy to keep; remove this");
  return 0;
}

PetscErrorCode FluidCheckKeys(const CaseNode *root)
{
  return FluidIsLiquid(root) ? CheckLiquid(root) : CheckGas(root);
}

double LiquidSpeed(const CaseNode *root, double inlet_area, double radius)
{
  const double density = CaseReal(root, "fluid.density"),
               drop =
                   CaseProfile(root, "inlet.total_pressure", 0.5) - CaseProfile(root, "outlet.pressure", 0.5),
               through = fmax(CaseProfile(root, "inlet.velocity", 0.5),
                              CaseReal(root, "outlet.mass_flow") / (density * inlet_area));
  double speed = fmax(through / cos(CaseProfile(root, "inlet.swirl_angle", 0.5) * M_PI / 180),
                      sqrt(2 * fabs(drop) / density));

  speed = fmax(speed, fabs(CaseProfile(root, "inlet.tangential_velocity", 0.5)));
  for (int i = 0; i < CaseCount(root, "rows"); i++)
    speed = fmax(speed, fabs(CaseReal(CaseItem(root, "rows", i), "rpm")) * M_PI / 30 * radius);
  for (int i = 0; i < CaseCount(root, "walls"); i++)
    speed = fmax(speed, fabs(CaseReal(CaseItem(root, "walls", i), "rpm")) * M_PI / 30 * radius);
  return speed > 0 ? speed : 1;
}
