/* What belongs to one cell: its transport properties, its sources and its share of a time step. */
#pragma once
#include "flow/kernels/gas.h"
#include "flow/kernels/k_omega.h"
#include "flow/kernels/metrics.h"
#include "flow/kernels/spalart_allmaras.h"

typedef struct {
  Vec3 temperature_gradient;
  real temperature;
  real viscosity, conductivity;     /* with the eddies' part */
  real diffusivity[MAX_TURBULENCE]; /* of k and omega; for SA, the fluid's kinematic viscosity */
} Transport;

static inline Closure ClosureOf(Physics physics, Cell cell, State q, Gradient g)
{
  const real nu = KinematicViscosity(physics.gas, q);
  const Vec3 vorticity = AddScaled(Curl(g.u), -2, cell.omega); /* in the row's frame */
  const real rounded =
      Sqrt(Dot(vorticity, vorticity) + Square(1e-3 * physics.reference.speed / physics.reference.length));

  switch (TurbulenceVariables(physics)) {
  case 0: return (Closure){0};
  case 1:
    return (Closure){SaEddyViscosity(q.turbulence[0], nu),
                     {nu, 0},
                     {SaSource(q.turbulence[0], nu, rounded, cell.distance), 0}};
  default: return TwoEquationClosure(physics, q, g, vorticity, nu, cell.distance);
  }
}

static inline Transport TransportOf(Physics physics, Cell cell, State q, Gradient g)
{
  const Gas gas = physics.gas;
  const Thermo t = ThermoOf(gas, q);
  const Closure closure = ClosureOf(physics, cell, q, g);
  const real mu = Viscosity(gas, t.temperature), live = q.rho * closure.eddy_viscosity,
             eddy = Blend(physics.frozen, live, Held(live));
  const real density = ModelOf(physics) == MODEL_SA ? (real)1 : q.rho;

  return (Transport){AddScaled(Scale(t.dt_dp, g.p), t.dt_drho, g.rho),
                     t.temperature,
                     mu + eddy,
                     t.heat_capacity * (mu / gas.prandtl + eddy / gas.turbulent_prandtl),
                     {density * closure.diffusivity[0], density * closure.diffusivity[1]}};
}

/* Absolute velocity along axes that turn leaves one apparent force, rho omega x u, and no apparent work. In a
   liquid, the place of the energy equation holds the density. */
static inline Balance CellSources(Physics physics, Cell cell, State q, Gradient g)
{
  const Closure closure = ClosureOf(physics, cell, q, g);
  const real mass = q.rho * cell.volume;
  const real held = GasIsLiquid(physics.gas) ? (q.rho - physics.gas.density) * Cube(physics.gas.sound) *
                                                   cell.volume / physics.reference.length
                                             : (real)0;

  return (Balance){
      0, Scale(mass, Cross(cell.omega, q.u)), held, {-mass * closure.source[0], -mass * closure.source[1]}};
}

KERNEL(CellTerms, UNIFORM Physics physics, FIXED Cell cell, State q, Gradient g, Transport *transport,
       Balance *residual)
{
  if (ModelOf(physics) != MODEL_EULER) *transport = TransportOf(physics, cell, q, g);
  *residual = CellSources(physics, cell, q, g);
}

BLOCK_KERNEL(CellBlocks, UNIFORM Physics physics, FIXED Cell cell, FIXED Gradient g, State q,
             Balance *residual)
{
  *residual = CellSources(physics, cell, q, g);
}

/* What a manufactured solution needs. */
KERNEL(GivenSource, FIXED Balance source, Balance *residual)
{
  *residual = BalanceScale(-1, source);
}

/* What a cell holds, times `rate`, which is its volume over a step of pseudo-time. */
KERNEL(TimeTerm, UNIFORM Physics physics, FIXED Scalar rate, State q, Balance *content)
{
  Balance held = {
      .mass = q.rho, .momentum = Scale(q.rho, q.u), .energy = q.rho * TotalEnthalpy(physics.gas, q) - q.p};

  if (GasIsLiquid(physics.gas))
    held = (Balance){q.p / Square(physics.gas.sound),
                     Scale(physics.gas.density, q.u),
                     q.rho * Square(physics.gas.sound),
                     {0}};
  for (int k = 0; k < MAX_TURBULENCE; k++) held.turbulence[k] = physics.reference.rho * q.turbulence[k];
  *content = BalanceScale(rate.value, held);
}

BLOCK_KERNEL(TimeBlocks, UNIFORM Physics physics, FIXED Scalar rate, State q, Balance *content)
{
  TimeTerm(physics, rate, q, content);
}
