/* Pitchwise averages over the spanwise bands of a row's inlet and outlet. A band's vectors are in components
   (radial, tangential, axial). */
#pragma once
#include "flow/kernels/wall.h"

/* As sums over a band's faces, for the whole annulus; or divided by its area. */
typedef struct {
  Vec3 normal;
  real area;
  Vec3 frame_velocity;
  real radius;
  State mean;   /* by area; the turbulence by outflow */
  real outflow; /* always positive */
  Balance flux; /* outward, of the faces' own states; the tangential momentum times the radius */
  real entropy; /* its flux */
} Band;

/* What lies beyond a band: the pressure behind an exit, the turbulence across a mixing plane. */
typedef struct {
  real p;
  real turbulence[MAX_TURBULENCE]; /* times `weight` */
  real weight;
} Beyond;

static inline Section BoundarySection(Boundary b)
{
  return (Section){b.normal, b.grid_speed, b.frame_velocity};
}

/* A face's flux as its band sums it. */
static inline Balance FluxForBand(Boundary b, Balance flux)
{
  flux.momentum = ToCylindrical(b, flux.momentum);
  flux.momentum.y *= b.radius;
  return BalanceScale(b.copies, flux);
}

KERNEL(BandSum, UNIFORM Physics physics, FIXED Boundary b, State q, Gradient g, State *inner, Band *sum)
{
  const real area = b.copies * b.area;

  *inner = Extrapolate(physics, b, q, g);
  sum->area = area;
  sum->normal = Scale(area, ToCylindrical(b, b.normal));
  sum->frame_velocity = Scale(area, ToCylindrical(b, b.frame_velocity));
  sum->radius = area * b.radius;
  sum->flux = FluxForBand(b, BalanceScale(b.area, EulerFlux(physics.gas, *inner, BoundarySection(b))));
  sum->entropy = sum->flux.mass * Entropy(physics, *inner);
  sum->outflow = SmoothMax(sum->flux.mass, 0, 1e-2 * physics.reference.rho * physics.reference.speed * area);
  sum->mean = (State){area * inner->rho,
                      Scale(area, ToCylindrical(b, inner->u)),
                      area * inner->p,
                      {sum->outflow * q.turbulence[0], sum->outflow * q.turbulence[1]}};
}

KERNEL(BandMean, Band sum, Band *band)
{
  const real share = 1 / sum.area;

  *band = (Band){Unit(sum.normal),
                 sum.area,
                 Scale(share, sum.frame_velocity),
                 share * sum.radius,
                 StateAddScaled((State){0}, share, sum.mean),
                 share * sum.outflow,
                 BalanceScale(share, sum.flux),
                 share * sum.entropy};
  for (int k = 0; k < MAX_TURBULENCE; k++) band->mean.turbulence[k] = sum.mean.turbulence[k] / sum.outflow;
}

KERNEL(BandFluxSum, FIXED Boundary b, Balance flux, Balance *sum)
{
  *sum = FluxForBand(b, flux);
}

/* Spreads over a band's faces what their sum lacks of the target. */
KERNEL(BandCorrect, FIXED Boundary b, Band band, Balance target, Balance sum, Balance local, Balance *flux)
{
  Balance lack = BalanceAddScaled(target, -1, sum);

  lack.momentum.y = lack.momentum.y / band.radius;
  lack.momentum = FromCylindrical(b, lack.momentum);
  *flux = BalanceAddScaled(local, b.area / band.area, lack);
}

/* A band's fluxes determine a uniform state only if the flow crosses it briskly, and not at the speed of
   sound. `trust` goes from 1 to 0 as either fails; there, and in `mass`, the mean state stands in. */
typedef struct {
  real trust, mass, speed, momentum, total_enthalpy;
  Vec3 along; /* the velocity in the plane */
} Crossing;

/* Of a flux a unit of area. */
static inline Crossing CrossingOf(Gas gas, Band band, Balance flux)
{
  const State mean = band.mean;
  const real c = Sqrt(ThermoOf(gas, mean).sound_squared), mach = Dot(mean.u, band.normal) / c;
  const real margin = Square(Square(mach * (1 - Square(mach)) / 0.03)), trust = margin / (1 + margin);
  const real inverse = trust * flux.mass / (Square(flux.mass) + Square(1e-6 * mean.rho * c));

  flux.momentum.y = flux.momentum.y / band.radius;
  return (Crossing){
      trust,
      flux.mass,
      mach * c,
      Dot(flux.momentum, band.normal),
      TotalEnthalpy(gas, mean) + inverse * (flux.energy - flux.mass * TotalEnthalpy(gas, mean)),
      Tangential(AddScaled(mean.u, inverse, AddScaled(flux.momentum, -flux.mass, mean.u)), band.normal)};
}

/* The uniform state with the same fluxes, by Newton's method from the band's mean. */
static inline State MixedOut(Gas gas, Band band, Balance flux)
{
  const Crossing x = CrossingOf(gas, band, flux);
  State q = band.mean;
  real speed = x.speed;

  if (GasIsLiquid(gas)) q.p = Blend(x.trust, q.p, x.momentum - x.mass * speed);
  for (int step = 0; step < 4 && !GasIsLiquid(gas); step++) {
    const Thermo t = ThermoOf(gas, q);
    const real mass = x.mass - q.rho * speed, push = x.momentum - x.mass * speed - q.p;
    const real heat = x.total_enthalpy - t.enthalpy - 0.5 * (Square(speed) + Dot(x.along, x.along));
    const real rest = ((1 + t.gruneisen) * push - t.gruneisen * q.rho * heat) /
                      t.sound_squared; /* d(rho) at a fixed speed */
    const real subsonic = 1 - Square(speed) / t.sound_squared;
    const real wanted = x.trust * (mass - speed * rest) / q.rho * subsonic / (Square(subsonic) + 1e-3);
    const real change = wanted / Sqrt(1 + 100 * Square(wanted) /
                                              t.sound_squared); /* near Mach 1 there may be no such state */

    q.p = Raised(q.p, x.trust * push - x.mass * change);
    q.rho = Raised(q.rho, x.trust * rest - q.rho * speed * change / t.sound_squared);
    speed += change;
  }
  q.u = AddScaled(x.along, speed, band.normal);
  return q;
}

/* What the flux of normal momentum would gain if the band became uniform with no rise of entropy. Mixing at
   fixed fluxes raises it by ds, and T ds = -dp / rho - u du at a fixed mass flux says what that costs. */
static inline real UnmixedGain(Physics physics, Band band)
{
  const Crossing x = CrossingOf(physics.gas, band, band.flux);
  const real entropy = band.entropy * x.mass /
                       (Square(x.mass) + Square(1e-6 * physics.reference.rho * physics.reference.speed));
  const State mixed = MixedOut(physics.gas, band, band.flux);

  return x.trust * mixed.rho * ThermoOf(physics.gas, mixed).temperature * (Entropy(physics, mixed) - entropy);
}
