/* Faces that the flow passes: the inlet, the exit and the sides of mixing planes.

   Each kind supplies an outer state, and Roe's flux between that and the inner one takes from it just the
   waves that enter. No kind needs to know which way the flow goes, or whether it is supersonic.

   At the inlet and the exit the outer state differs from the inner one by entering waves alone. The flux then
   meets the boundary condition whatever the inner state, and not only once the flow has converged. Without
   that the transposed equations impose one condition too many, and the adjoint field oscillates there. */
#pragma once
#include "flow/kernels/reflection.h"

typedef enum { OPEN_INLET, OPEN_EXIT, OPEN_MIXING, OPEN_KINDS } OpenKind;

typedef struct {
  real kind;           /* an OpenKind */
  real non_reflecting; /* 1 or 0 */
} Opening;

/* The values at one face of the inlet; of the exit, only the last. */
typedef struct {
  real total_pressure, total_temperature;
  real swirl,
      pitch; /* tangents of the angles from the meridional direction, and from the normal to the shroud */
  real tangential_velocity;        /* on top of that of the swirl angle */
  real speed;                      /* of a supersonic inflow; a liquid's, along the normal; else 0 */
  real intensity, viscosity_ratio; /* for SA the ratio is its variable's */
  real exit_pressure;              /* on top of the band's */
} InletValues;

/* The turbulence variables of a stream. */
static inline State WithTurbulence(Physics physics, State q, real intensity, real viscosity_ratio)
{
  const real eddies = viscosity_ratio * KinematicViscosity(physics.gas, q);
  const real k = 1.5 * Square(intensity) * (Dot(q.u, q.u) + Square(1e-3 * physics.reference.speed));

  if (TurbulenceVariables(physics) == 1) q.turbulence[0] = eddies;
  if (TurbulenceVariables(physics) == 2) q.turbulence[0] = k, q.turbulence[1] = Log(k / eddies);
  return q;
}

/* The inlet's stream at a speed along its direction. Backflow sees the total pressure. */
static inline State InletStream(Physics physics, Boundary b, InletValues in, Vec3 direction, real speed)
{
  const Gas gas = physics.gas;
  const State near = {
      .rho = GasIsLiquid(gas) ? gas.density : physics.reference.rho * in.total_pressure / physics.reference.p,
      .p = in.total_pressure};
  const real squared =
      AtMost(Square(Positive(speed)) + Square(in.tangential_velocity), 6 * Square(physics.reference.speed));
  State q = IsentropeByEnthalpy(gas, IsobarByTemperature(gas, near, in.total_temperature), -0.5 * squared);

  q.u = AddScaled(Scale(speed, direction), in.tangential_velocity, b.e_theta);
  return q;
}

/* Below the speed of sound, the speed is that which keeps p + rho c u of the wave from inside, where the
   pressure is `p` and the speed along the normal `outward`. One Newton step from that speed finds it. */
static inline State InletState(Physics physics, Boundary b, InletValues in, real outward, real p)
{
  const Vec3 normal = ToCylindrical(b, b.normal), spanwise = {-normal.z, 0, normal.x};
  const Vec3 meridional = Unit(AddScaled(Scale(-1, normal), in.pitch, spanwise));
  const Vec3 direction = FromCylindrical(b, Unit(Add(meridional, (Vec3){0, in.swirl, 0})));
  const real cosine = -Dot(direction, b.normal), near = -outward / cosine;
  const State q = InletStream(physics, b, in, direction, near);
  const real c = Sqrt(ThermoOf(physics.gas, q).sound_squared),
             matched = near + (q.p - p) / (q.rho * (SmoothMax(near, 0, 0.01 * c) + cosine * c));

  if (!GasIsLiquid(physics.gas))
    return InletStream(physics, b, in, direction, Select(in.speed, in.speed, matched));
  State stream = InletStream(physics, b, in, direction, Select(in.speed, in.speed / cosine, matched));

  /* Where the velocity is given, the pressure keeps that wave. */
  stream.p = Select(in.speed, p + stream.rho * c * (outward + in.speed), stream.p);
  return stream;
}

static inline State BandState(Boundary b, Band band)
{
  band.mean.u = FromCylindrical(b, band.mean.u);
  return band.mean;
}

/* Only the pressure is set, which lets wakes through. Any fluid that comes back is the band's mean. */
static inline State OutflowState(Physics physics, Boundary b, Band band, State inner, real p)
{
  State q = IsentropeNear(physics.gas, BandState(b, band), p);

  q.u = AddScaled(q.u, Dot(Sub(inner.u, q.u), b.normal), b.normal);
  return q;
}

/* The same, with the speed that keeps p + rho c u of the wave from inside. The mean of the two pressures
   bounds the change where they are far apart, as at a supersonic exit. */
static inline State ExitState(Physics physics, Boundary b, Band band, State inner, real p)
{
  const real impedance = inner.rho * Sqrt(ThermoOf(physics.gas, inner).sound_squared);
  const real bound = GasIsLiquid(physics.gas) ? (real)1 : 2 * inner.p / (inner.p + p);
  State q = OutflowState(physics, b, band, inner, p);

  q.u = AddScaled(q.u, bound * (inner.p - p) / impedance, b.normal);
  return q;
}

/* `stream` with its entropy and relative total pressure kept, as the pressure varies like the inner one. */
static inline State InflowState(Physics physics, Boundary b, Band band, State stream, State inner,
                                real turning)
{
  const Vec3 w = Sub(band.mean.u, band.frame_velocity);
  const real head = band.mean.rho * (Dot(w, w) + 0.01 * ThermoOf(physics.gas, band.mean).sound_squared);
  State q = IsentropeNear(physics.gas, stream,
                          GasIsLiquid(physics.gas) ? stream.p + inner.p - band.mean.p
                                                   : stream.p * inner.p / band.mean.p);

  q.u = AddScaled(q.u, 1 / head,
                  FromCylindrical(b, AddScaled(Scale(band.mean.p - inner.p, w), turning, Sideways(band))));
  return q;
}

/* The outer state but for its turbulence. At a mixing plane it settles only how the flux varies along the
   pitch, as the mean is then replaced (mixing.h). */
static inline State OuterState(Physics physics, Opening opening, Boundary b, InletValues in, Band band,
                               Beyond beyond, real shifted, State inner)
{
  const int non_reflecting = Chosen(opening.non_reflecting, 2);
  const Radiation radiation = non_reflecting ? RadiationOf(physics, b, band, inner, shifted) : (Radiation){0};
  const real outward = Dot(inner.u, b.normal);

  switch (Chosen(opening.kind, OPEN_KINDS)) {
  case OPEN_INLET:
    if (!non_reflecting) return InletState(physics, b, in, outward, inner.p);
    return InflowState(physics, b, band,
                       InletState(physics, b, in, Dot(band.mean.u, band.normal), band.mean.p), inner,
                       radiation.turning);
  case OPEN_EXIT: /* backflow has the exit pressure for its total pressure, or it would feed itself */
    return ExitState(physics, b, band, inner,
                     PressureRaised(physics.gas, beyond.p + in.exit_pressure,
                                    radiation.pressure - 0.5 * inner.rho * Square(Positive(-outward))));
  default: {
    const State entering = InflowState(physics, b, band, BandState(b, band), inner, radiation.turning);
    const State leaving =
        OutflowState(physics, b, band, inner, PressureRaised(physics.gas, band.mean.p, radiation.pressure));

    return StateAddScaled(entering, Leaving(physics, band), StateSub(leaving, entering));
  }
  }
}

/* With the conservative flux of turbulence. */
static inline Balance OpenRoeFlux(Physics physics, Boundary b, State inner, State outer)
{
  Balance flux = BalanceScale(b.area, RoeFluxFromLeft(physics.gas, inner, outer, BoundarySection(b)));

  for (int k = 0; k < MAX_TURBULENCE; k++)
    flux.turbulence[k] = flux.mass * inner.turbulence[k] +
                         Inflow(physics, flux.mass, b.area) * (outer.turbulence[k] - inner.turbulence[k]);
  return flux;
}

/* As at the faces between cells, the turbulence's residual is less its value times that of the mass. */
static inline Balance ResidualOfFlux(Balance flux, State inner)
{
  for (int k = 0; k < MAX_TURBULENCE; k++) flux.turbulence[k] -= flux.mass * inner.turbulence[k];
  return flux;
}

KERNEL(OpenOuter, UNIFORM Physics physics, UNIFORM Opening opening, FIXED Boundary b, FIXED InletValues in,
       Band band, Beyond beyond, Scalar shifted, State inner, State *outer)
{
  *outer = OuterState(physics, opening, b, in, band, beyond, shifted.value, inner);
  for (int k = 0; k < MAX_TURBULENCE; k++) outer->turbulence[k] = 0;
}

KERNEL(InletTurbulence, UNIFORM Physics physics, FIXED InletValues in, State mean, State *outer)
{
  *outer = WithTurbulence(physics, mean, in.intensity, in.viscosity_ratio);
}

KERNEL(BeyondTurbulence, Beyond beyond, State mean, State *outer)
{
  *outer = mean;
  for (int k = 0; k < MAX_TURBULENCE; k++) outer->turbulence[k] = beyond.turbulence[k] / beyond.weight;
}

KERNEL(OpenFlux, UNIFORM Physics physics, FIXED Boundary b, State inner, State outer, Balance *flux)
{
  *flux = OpenRoeFlux(physics, b, inner, outer);
}

/* What lies on a face of the exit: the inner state with the pressure wave that enters, unless the flow is too
   fast for one. A function of the inner state itself would not be adjoint-consistent. */
KERNEL(ExitFace, UNIFORM Physics physics, FIXED Boundary b, State inner, State outer, State *face)
{
  const real mach = GasIsLiquid(physics.gas)
                        ? (real)0
                        : Dot(inner.u, b.normal) / Sqrt(ThermoOf(physics.gas, inner).sound_squared);
  const real t = AtMost(Positive((1 - mach) / 0.2), 1), entering = t * t * t * (10 - t * (15 - 6 * t));

  *face = IsentropeNear(physics.gas, inner, Blend(entering, inner.p, outer.p));
  face->u = AddScaled(inner.u, entering * Dot(Sub(outer.u, inner.u), b.normal), b.normal);
}

/* A liquid's flow may be slow enough for the stress on its inlet and exit to matter. That has the shear of
   the normal velocity along the face; and, where `held` is 1, what holds the velocity to the outer one. So
   developed flow passes undisturbed. */
KERNEL(OpenStress, FIXED Boundary b, FIXED Scalar held, Gradient g, Transport t, State outer, State q,
       Balance *residual)
{
  const Vec3 miss = Sub(Sub(outer.u, q.u), Apply(g.u, Tangential(b.offset, b.normal))),
             strain = AddScaled(Tangential(ApplyTransposed(g.u, b.normal), b.normal),
                                held.value / Dot(b.offset, b.normal), miss);

  residual->momentum = Scale(-b.area * t.viscosity, strain);
}

BLOCK_KERNEL(OpenStressBlocks, FIXED Boundary b, FIXED Scalar held, FIXED Gradient g, FIXED Transport t,
             FIXED State outer, State q, Balance *residual)
{
  OpenStress(b, held, g, t, outer, q, residual);
}

KERNEL(OpenResidual, Balance flux, State inner, Balance *residual)
{
  *residual = ResidualOfFlux(flux, inner);
}

BLOCK_KERNEL(OpenBlocks, UNIFORM Physics physics, UNIFORM Opening opening, FIXED Boundary b,
             FIXED InletValues in, FIXED Band band, FIXED Beyond beyond, FIXED Scalar shifted,
             FIXED State frozen, State q, Balance *residual)
{
  const State outer = OuterState(physics, opening, b, in, band, beyond, shifted.value, q);

  frozen.u = outer.u;
  *residual = ResidualOfFlux(OpenRoeFlux(physics, b, q, StateWith(frozen, outer.rho, outer.p)), q);
}
