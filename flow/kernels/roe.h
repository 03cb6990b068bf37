/* Roe's flux (J. Comput. Phys. 43, 1981) through a moving face, a unit of area at a time. For a real gas the
   derivatives of the pressure are averaged too, which for a perfect gas changes nothing. */
#pragma once
#include "flow/kernels/gas.h"

/* The face: which way it looks and how it moves. */
typedef struct {
  Vec3 normal;
  real grid_speed;
  Vec3 frame_velocity;
} Section;

/* The state about which the Euler equations are linearised, and its three wave speeds. */
typedef struct {
  Vec3 u, normal;
  real rho, total_enthalpy, c;
  real stiffness, gruneisen,
      contact_energy; /* the last is what an entropy wave carries with a unit of mass */
  real speed[3];      /* backward acoustic, convected, forward acoustic */
  real width[3];      /* of the entropy fix */
} RoeState;

/* A small change, split into waves. */
typedef struct {
  real backward, entropy, forward;
  Vec3 shear;
} Waves;

static inline Balance EulerFlux(Gas gas, State q, Section s)
{
  const real mass = q.rho * (Dot(q.u, s.normal) - s.grid_speed);

  return (Balance){mass,
                   AddScaled(Scale(mass, q.u), q.p, s.normal),
                   EnergyFlux(gas, mass * TotalEnthalpy(gas, q) + q.p * s.grid_speed),
                   {0}};
}

/* The convected waves get a narrow fix, which follows the flow's speed: a wider one thickens wall layers. */
static inline RoeState RoeAverage(Gas gas, State l, State r, Section s)
{
  const real rho = Sqrt(l.rho * r.rho), weight = rho / (rho + l.rho);
  const Vec3 u = BlendVectors(weight, l.u, r.u), w = Sub(u, s.frame_velocity);
  const Thermo tl = ThermoOf(gas, l), tr = ThermoOf(gas, r);
  const real total_enthalpy = Blend(weight, TotalEnthalpy(gas, l), TotalEnthalpy(gas, r)),
             kinetic = 0.5 * Dot(u, u);
  const real gruneisen = Blend(weight, tl.gruneisen, tr.gruneisen),
             stiffness = Blend(weight, tl.stiffness, tr.stiffness);
  const real c2 = stiffness + gruneisen * (total_enthalpy - kinetic), c = Sqrt(c2);
  const real speed = Dot(u, s.normal) - s.grid_speed;

  return (RoeState){u,
                    s.normal,
                    rho,
                    total_enthalpy,
                    c,
                    stiffness,
                    gruneisen,
                    GasIsLiquid(gas) ? (real)0 : kinetic - stiffness / gruneisen,
                    {speed - c, speed, speed + c},
                    {0.6 * c, 0.025 * Sqrt(Dot(w, w) + 1e-3 * c2), 0.6 * c}};
}

static inline Waves WavesOfJump(RoeState a, State jump)
{
  const real pressure = jump.p * Square(1 / a.c), velocity = a.rho * Dot(jump.u, a.normal) / a.c;

  return (Waves){0.5 * (pressure - velocity), jump.rho - pressure, 0.5 * (pressure + velocity),
                 Scale(a.rho, Tangential(jump.u, a.normal))};
}

/* The same for a change of conserved quantities, or of their fluxes. */
static inline Waves WavesOfBalance(RoeState a, Balance change)
{
  const real p = a.stiffness * change.mass + a.gruneisen * (change.energy - Dot(a.u, change.momentum) +
                                                            0.5 * Dot(a.u, a.u) * change.mass);

  return WavesOfJump(
      a, (State){change.mass, Scale(1 / a.rho, AddScaled(change.momentum, -change.mass, a.u)), p, {0}});
}

/* Puts the waves together again, each family times its factor. */
static inline Balance WavesCombine(RoeState a, Waves waves, const real factor[3])
{
  const real backward = factor[0] * waves.backward, entropy = factor[1] * waves.entropy,
             forward = factor[2] * waves.forward;
  const real mass = backward + entropy + forward;
  const Vec3 kick = AddScaled(Scale(factor[1], waves.shear), a.c * (forward - backward), a.normal);

  return (Balance){mass,
                   AddScaled(kick, mass, a.u),
                   (backward + forward) * a.total_enthalpy + entropy * a.contact_energy + Dot(a.u, kick),
                   {0}};
}

/* |speed|, rounded within `width` of zero by a quartic with two continuous derivatives. Beyond that it is
   exact, so that nothing travels up a supersonic stream. */
static inline real EntropyFix(real speed, real width)
{
  const real t2 = Square(speed / width);

  return Select(1 - t2, width * (3 + t2 * (6 - t2)) / 8, Select(speed, speed, -speed));
}

/* A liquid has Chorin's artificial compressibility (J. Comput. Phys. 2, 1967). Pressure waves of a fixed
   speed settle the pressure and the normal velocity at the face, and the momentum is carried from upwind.
   They act only on the jump, so the density is constant and the steady flow solenoidal whatever their speed.
 */
static inline Balance LiquidFlux(Gas gas, State l, State r, Section s)
{
  const real impedance = gas.density * gas.sound;
  const Vec3 mean = BlendVectors(0.5, l.u, r.u), jump = Sub(r.u, l.u), w = Sub(mean, s.frame_velocity);
  const real speed = Dot(mean, s.normal) - 0.5 * (r.p - l.p) / impedance - s.grid_speed,
             p = 0.5 * (l.p + r.p - impedance * Dot(jump, s.normal));
  const real upwind = 0.5 * EntropyFix(speed, 0.025 * Sqrt(Dot(w, w) + 1e-3 * Square(gas.sound)));

  return (Balance){gas.density * speed,
                   AddScaled(Scale(gas.density, AddScaled(Scale(speed, mean), -upwind, jump)), p, s.normal),
                   0,
                   {0}};
}

static inline Balance RoeFlux(Gas gas, State l, State r, Section s)
{
  if (GasIsLiquid(gas)) return LiquidFlux(gas, l, r, s);
  const RoeState a = RoeAverage(gas, l, r, s);
  const Balance sum = BalanceAddScaled(EulerFlux(gas, l, s), 1, EulerFlux(gas, r, s));
  real factor[3];

  for (int k = 0; k < 3; k++) factor[k] = EntropyFix(a.speed[k], a.width[k]);
  return BalanceScale(0.5,
                      BalanceAddScaled(sum, -1, WavesCombine(a, WavesOfJump(a, StateSub(r, l)), factor)));
}

/* The left state's flux and the waves that run towards it. For a perfect gas this is RoeFlux. For a real gas,
   whose average is not exact, only this form leaves a supersonic outflow alone whatever lies beyond it. */
static inline Balance RoeFluxFromLeft(Gas gas, State l, State r, Section s)
{
  if (GasIsLiquid(gas)) return LiquidFlux(gas, l, r, s);
  const RoeState a = RoeAverage(gas, l, r, s);
  real factor[3];

  for (int k = 0; k < 3; k++) factor[k] = 0.5 * (a.speed[k] - EntropyFix(a.speed[k], a.width[k]));
  return BalanceAddScaled(EulerFlux(gas, l, s), 1, WavesCombine(a, WavesOfJump(a, StateSub(r, l)), factor));
}
