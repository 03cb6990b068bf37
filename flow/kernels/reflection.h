/* Non-reflection for steady flow, band by band (Giles, AIAA J. 28, 1990; Saxer and Giles, J. Propul. Power 9,
   1993).

   With u the outward and v the relative tangential velocity, a pitchwise harmonic that only runs or decays
   outward has  rho (u v' - v u') = beta p',  where beta is i sqrt(1 - M^2) below the speed of sound and
   -sign(v) sqrt(M^2 - 1) above it. The left side is the flow's turning; wakes have none, and no p'. Where the
   flow leaves, the turning sets the pressure, and where it enters, the pressure sets the turning. Multiplying
   by i shifts each harmonic by a quarter wave, and only that needs the whole band. */
#pragma once
#include "flow/kernels/bands.h"

enum { HARMONICS = 8 };

typedef struct {
  real cosine[HARMONICS], sine[HARMONICS];
} Spectrum;

/* How a patch's faces lie along the pitch. */
typedef struct {
  Vec3 e_theta;           /* at the middle of the passage */
  real wavenumber;        /* of the first harmonic, a radian or a metre */
  real weight[HARMONICS]; /* 0 for those that the faces do not resolve */
} Passage;

KERNEL(FaceHarmonics, UNIFORM Machine machine, FIXED Passage passage, FIXED Boundary b, Spectrum *basis)
{
  const real angle = 2 * Atan(Dot(b.e_radial, passage.e_theta) / (1 + Dot(b.e_theta, passage.e_theta)));
  const real phase = passage.wavenumber * Blend(machine.annular, b.centre.y, angle);

  for (int k = 0; k < HARMONICS; k++) {
    basis->cosine[k] = passage.weight[k] * Cos((k + 1) * phase);
    basis->sine[k] = passage.weight[k] * Sin((k + 1) * phase);
  }
}

/* From 0 where the band's flow enters to 1 where it leaves. It reaches them exactly: pressure is even in
   theta and turning odd, so any blend of the two tells a machine from its mirror image. */
static inline real Leaving(Physics physics, Band band)
{
  const real t = AtMost(Positive(0.5 + Dot(band.mean.u, band.normal) / (0.05 * physics.reference.speed)), 1);

  return t * t * t * (10 - t * (15 - 6 * t));
}

/* At right angles to the band's relative velocity and as large, in the plane of the normal and the pitch. */
static inline Vec3 Sideways(Band band)
{
  const Vec3 w = Sub(band.mean.u, band.frame_velocity);

  return AddScaled((Vec3){0, Dot(w, band.normal), 0}, -w.y, band.normal);
}

static inline real Turning(Boundary b, Band band, State inner)
{
  return band.mean.rho * Dot(Sideways(band), Sub(ToCylindrical(b, inner.u), band.mean.u));
}

KERNEL(BandSpectrum, UNIFORM Physics physics, FIXED Boundary b, FIXED Spectrum basis, Band band, State inner,
       Spectrum *sum)
{
  const real signal = 2 * b.copies * b.area / band.area *
                      Blend(Leaving(physics, band), inner.p - band.mean.p, Turning(b, band, inner));

  for (int k = 0; k < HARMONICS; k++)
    sum->cosine[k] = signal * basis.cosine[k], sum->sine[k] = signal * basis.sine[k];
}

KERNEL(QuarterWave, FIXED Spectrum basis, Spectrum spectrum, Scalar *shifted)
{
  for (int k = 0; k < HARMONICS; k++)
    shifted->value += spectrum.sine[k] * basis.cosine[k] - spectrum.cosine[k] * basis.sine[k];
}

typedef struct {
  real pressure; /* above the band's, where the flow leaves */
  real turning;  /* where it enters */
} Radiation;

/* Beta is kept from its zero at Mach 1 by a little damping. */
static inline Radiation RadiationOf(Physics physics, Boundary b, Band band, State inner, real shifted)
{
  const real c2 = ThermoOf(physics.gas, band.mean).sound_squared,
             mach2 = GasIsLiquid(physics.gas) ? (real)0 : Dot(Sideways(band), Sideways(band)) / c2;
  const real size = SmoothAbs(mach2 - 1, 1e-2 + 0.3 * Square(mach2) / (1 + Square(mach2)));
  const real sign = 2 * SmoothStep(band.mean.u.y - band.frame_velocity.y, 0.05 * Sqrt(c2)) - 1;
  const real re = -sign * Sqrt(0.5 * (size + mach2 - 1)), im = Sqrt(0.5 * (size - mach2 + 1));

  return (Radiation){physics.settled * (re * Turning(b, band, inner) - im * shifted) / size,
                     physics.settled * (re * (inner.p - band.mean.p) + im * shifted)};
}
