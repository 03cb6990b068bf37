/* The pressure behind each band of the machine's exit: given, or such as to pass a given mass flow. */
#pragma once
#include "flow/kernels/bands.h"

typedef struct {
  real by_mass_flow; /* 1 or 0 */
} ExitKind;

/* Sums over the exit's bands. */
typedef struct {
  real area, mass;
  real excess;     /* of the inner pressure over the bands' `shape`, times the area */
  real admittance; /* the fall of the mass flow for a unit of pressure in the wave that enters */
} ExitSum;

/* `shape` is the pressure; or, where the mass flow sets its level, how it varies along the span. */
KERNEL(ExitShape, FIXED Scalar pressure, Scalar *shape)
{
  *shape = pressure;
}

/* dp/dr = rho u_theta^2 / r between two neighbouring bands. `part` is how much of that interval lies on the
   way from mid-span to the band of `shape`, negative if the way is towards the hub. */
KERNEL(RadialEquilibrium, FIXED Scalar part, Band lower, Band upper, Scalar *shape)
{
  const real below = lower.mean.rho * Square(lower.mean.u.y) / lower.radius,
             above = upper.mean.rho * Square(upper.mean.u.y) / upper.radius;

  shape->value = part.value * 0.5 * (below + above) * (upper.radius - lower.radius);
}

KERNEL(ExitSumBands, UNIFORM Physics physics, Band band, Scalar shape, ExitSum *sum)
{
  const real c = Sqrt(ThermoOf(physics.gas, band.mean).sound_squared),
             mach = GasIsLiquid(physics.gas) ? (real)0 : Dot(band.mean.u, band.normal) / c;

  *sum = (ExitSum){band.area, band.area * band.flux.mass, band.area * (band.mean.p - shape.value),
                   band.area * SmoothMax(1 - mach, 0.25, 0.05) / c};
}

/* Too much flow is met by the pressure wave that would stop the surplus. */
KERNEL(ExitBeyond, UNIFORM ExitKind kind, FIXED Scalar mass_flow, Band band, Scalar shape, ExitSum sum,
       Beyond *beyond)
{
  *beyond = (Beyond){shape.value, {band.mean.turbulence[0], band.mean.turbulence[1]}, 1};
  if (Chosen(kind.by_mass_flow, 2))
    beyond->p += sum.excess / sum.area + (sum.mass - mass_flow.value) / sum.admittance;
}

KERNEL(ExitMass, Balance band_sum, Scalar *mass)
{
  mass->value = band_sum.mass;
}

/* That leaves a truncation error in the mass flow, which the bands make good with fluid of their mean state.
 */
KERNEL(ExitTarget, UNIFORM Physics physics, FIXED Scalar mass_flow, Band band, Balance band_sum, ExitSum sum,
       Scalar mass, Balance *target)
{
  const State q = band.mean;
  const Balance carried = {1,
                           {q.u.x, q.u.y * band.radius, q.u.z},
                           EnergyFlux(physics.gas, TotalEnthalpy(physics.gas, q)),
                           {q.turbulence[0], q.turbulence[1]}};

  *target = BalanceAddScaled(band_sum, (mass_flow.value - mass.value) * band.area / sum.area, carried);
}
