/* The mixing plane: one flux for each overlap of an upstream and a downstream band, which both then share.

   The flux upwinds the two sides' mean fluxes, wave by wave. It is at rest only when they are equal, which is
   to say when both sides have the same mixed-out state; yet that state, which is singular at zero and at
   sonic normal velocity, is never formed. As a wave's speed passes zero its upwinding fades into a diffusion
   of the mean states. Between uniform states this is Roe's flux. */
#pragma once
#include "flow/kernels/bands.h"

typedef struct {
  real unmixed; /* 1 to keep the entropy in place of the normal momentum; else 0 */
} PlaneKind;

typedef struct {
  real upstream, downstream; /* the part of each band's area */
} Overlap;

/* What a band adds to its flux of normal momentum before it meets the other side. */
KERNEL(MixingGain, UNIFORM Physics physics, UNIFORM PlaneKind kind, Band band, Scalar *gain)
{
  if (Chosen(kind.unmixed, 2)) gain->value = UnmixedGain(physics, band);
}

/* A unit of area's flux from `up` to `down`, in the bands' terms. */
static inline Balance PlaneFlux(Physics physics, Band up, Band down)
{
  const real radius = 0.5 * (up.radius + down.radius);
  const RoeState a = RoeAverage(physics.gas, up.mean, down.mean, (Section){.normal = up.normal});
  Balance jump = BalanceAddScaled(BalanceScale(-1, down.flux), -1, up.flux), upwind, flux;
  State step = StateSub(down.mean, up.mean);
  real sign[3], diffusion[3];

  if (GasIsLiquid(physics.gas)) step.rho = step.p / a.stiffness; /* no entropy wave */

  for (int k = 0; k < 3; k++) {
    const real width = (k == 1 ? 0.01 : 0.05) * a.c, size = SmoothAbs(a.speed[k], width);

    sign[k] = a.speed[k] / size;
    diffusion[k] = width * width / size;
  }
  jump.momentum.y = jump.momentum.y / radius;
  upwind = BalanceAddScaled(WavesCombine(a, WavesOfBalance(a, jump), sign), 1,
                            WavesCombine(a, WavesOfJump(a, step), diffusion));
  upwind.momentum.y *= radius;
  upwind.energy = EnergyFlux(physics.gas, upwind.energy);
  flux = BalanceScale(0.5, BalanceAddScaled(BalanceAddScaled(up.flux, -1, down.flux), -1, upwind));
  for (int k = 0; k < MAX_TURBULENCE; k++)
    flux.turbulence[k] = flux.mass * up.mean.turbulence[k] +
                         Inflow(physics, flux.mass, 1) * (down.mean.turbulence[k] - up.mean.turbulence[k]);
  return flux;
}

static inline Beyond BeyondShare(Band other, real area)
{
  const real weight = area * other.outflow;

  return (Beyond){0, {weight * other.mean.turbulence[0], weight * other.mean.turbulence[1]}, weight};
}

KERNEL(MixingFlux, UNIFORM Physics physics, FIXED Overlap overlap, Band up, Band down, Scalar up_gain,
       Scalar down_gain, Balance *up_target, Balance *down_target, Beyond *up_beyond, Beyond *down_beyond)
{
  const real area = 0.5 * (overlap.upstream * up.area + overlap.downstream * down.area);

  up.flux.momentum = AddScaled(up.flux.momentum, up_gain.value, up.normal);
  down.flux.momentum = AddScaled(down.flux.momentum, down_gain.value, down.normal);
  *up_target = BalanceScale(area, PlaneFlux(physics, up, down));
  *down_target = BalanceScale(-1, *up_target);
  up_target->momentum = AddScaled(up_target->momentum, -area * up_gain.value, up.normal);
  down_target->momentum = AddScaled(down_target->momentum, -area * down_gain.value, down.normal);
  *up_beyond = BeyondShare(down, area);
  *down_beyond = BeyondShare(up, area);
}
