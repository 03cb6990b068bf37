/* Walls. Every wall, and a plane of symmetry, presses on the fluid. A no-slip wall also drags and heats it.
 */
#pragma once
#include "flow/kernels/face.h"
#include "flow/kernels/wall_law.h"

typedef struct {
  real isothermal; /* 1, or 0 if adiabatic */
} WallKind;

typedef struct {
  Vec3 shear; /* the stress on the wall */
  real y_plus, temperature;
  real heat_flux; /* into the wall */
} WallLayer;

/* The state at a boundary face, from inside. The turbulence is the cell's. */
static inline State Extrapolate(Physics physics, Boundary b, State q, Gradient g)
{
  const State rise = GradientAlong(g, Scale(physics.second_order, b.offset));

  if (!GasIsLiquid(physics.gas)) q.rho = Raised(q.rho, rise.rho);
  q.p = PressureRaised(physics.gas, q.p, rise.p);
  q.u = Add(q.u, rise.u);
  return q;
}

/* The viscous flux into a wall that turns at wall.omega. `jump` is what the wall differs by from the cell,
   for its gradient. It is not the true jump but the one that gives the law's slope at the cell's centre: the
   two agree as y+ falls, and in the log layer the turbulence model sees the right shear. */
static inline Balance WallDrag(Physics physics, WallKind kind, Boundary b, Frame wall, real held, State q,
                               WallLayer *layer, State *jump)
{
  const Vec3 motion = Cross(wall.omega, b.centre),
             relative = Sub(q.u, Cross(wall.omega, Sub(b.centre, b.offset)));
  const Vec3 sliding = Tangential(relative, b.normal);
  const Thermo t = ThermoOf(physics.gas, q);
  const real mu = Viscosity(physics.gas, t.temperature), nu = mu / q.rho, y = Dot(b.offset, b.normal);
  const WallLaw law = WallLawSolve(physics, Sqrt(Dot(sliding, sliding) * Square(y / nu) + 1e-4));
  const ThermalLaw thermal = ThermalLawAt(physics, law.y_plus);
  const real gain = law.y_plus / law.u_plus, steepness = gain / law.slope; /* both over a linear profile's */
  Balance flux = {0};

  *layer = (WallLayer){Scale(gain * mu / y, sliding), law.y_plus,
                       t.temperature + 0.5 * thermal.recovery * Dot(sliding, sliding) / t.heat_capacity, 0};
  jump->u = AddScaled(Sub(motion, q.u), 1 - steepness, sliding);
  if (GasIsLiquid(physics.gas)) {
    layer->temperature = 0;
  } else if (Chosen(kind.isothermal, 2)) {
    layer->heat_flux =
        thermal.gain * mu * t.heat_capacity / (physics.gas.prandtl * y) * (layer->temperature - held);
    layer->temperature = held;
    jump->rho = steepness * (held - t.temperature) / t.dt_drho;
  }
  flux.momentum = Scale(b.area, layer->shear);
  flux.energy = EnergyFlux(physics.gas, Dot(flux.momentum, motion) + b.area * layer->heat_flux);
  if (TurbulenceVariables(physics) == 1) {
    jump->turbulence[0] = -q.turbulence[0];
    flux.turbulence[0] = b.area * q.rho * SaDiffusivity(0, q.turbulence[0], nu) * q.turbulence[0] / y;
  } else if (TurbulenceVariables(physics) == 2) { /* only viscosity carries k to the wall */
    jump->turbulence[0] = -q.turbulence[0] / law.slope;
    flux.turbulence[0] = b.area * mu * q.turbulence[0] / y;
    flux.turbulence[1] = b.area * mu / y * OmegaWallFlux(physics, law, q.turbulence[1], nu, y);
  }
  return flux;
}

KERNEL(WallFriction, UNIFORM Physics physics, UNIFORM WallKind kind, FIXED Boundary b, FIXED Frame wall,
       FIXED Scalar temperature, State q, WallLayer *layer, Gradient *gradient, Balance *residual)
{
  State jump = {0};

  *residual = WallDrag(physics, kind, b, wall, temperature.value, q, layer, &jump);
  *gradient = GradientShare(physics, jump, b.weight);
}

BLOCK_KERNEL(WallFrictionBlocks, UNIFORM Physics physics, UNIFORM WallKind kind, FIXED Boundary b,
             FIXED Frame wall, FIXED Scalar temperature, State q, Balance *residual)
{
  WallLayer layer;
  State jump;

  *residual = WallDrag(physics, kind, b, wall, temperature.value, q, &layer, &jump);
}

/* The pressure of the acoustic wave that stops the flow at the wall. */
static inline real WallPressure(Physics physics, Boundary b, State q)
{
  return PressureRaised(physics.gas, q.p,
                        q.rho * Sqrt(ThermoOf(physics.gas, q).sound_squared) *
                            (Dot(q.u, b.normal) - b.grid_speed));
}

static inline Balance WallPush(Gas gas, Boundary b, real pressure)
{
  return (Balance){
      0, Scale(pressure * b.area, b.normal), EnergyFlux(gas, pressure * b.area * b.grid_speed), {0}};
}

KERNEL(WallFlux, UNIFORM Physics physics, FIXED Boundary b, State q, Gradient g, Scalar *pressure,
       Balance *residual)
{
  pressure->value = WallPressure(physics, b, Extrapolate(physics, b, q, g));
  *residual = WallPush(physics.gas, b, pressure->value);
}

BLOCK_KERNEL(WallBlocks, UNIFORM Physics physics, FIXED Boundary b, State q, Balance *residual)
{
  *residual = WallPush(physics.gas, b, WallPressure(physics, b, q));
}

/* A duct's walls only narrow its stream tube, whose flow is not turned along them: this is p dh/dx. */
KERNEL(DuctWallFlux, FIXED Boundary b, State q, Scalar *pressure, Balance *residual)
{
  pressure->value = q.p;
  residual->momentum = Scale(q.p * b.area, b.normal);
}

BLOCK_KERNEL(DuctWallBlocks, FIXED Boundary b, State q, Balance *residual)
{
  residual->momentum = Scale(q.p * b.area, b.normal);
}
