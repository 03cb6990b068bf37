/* Thermodynamics: of a perfect gas, by Peng and Robinson, or of a liquid. That is any fluid of constant
   density; it has no energy equation, and its pressure may have any sign. */
#pragma once
#include "flow/kernels/peng_robinson.h"

typedef struct {
  real temperature, enthalpy, sound_squared, heat_capacity;
  real stiffness, gruneisen; /* dp = stiffness d(rho) + gruneisen d(rho e) */
  real dt_drho, dt_dp;
} Thermo;

static inline int GasIsIdeal(Gas gas)
{
  return Chosen(gas.model, GASES) == GAS_IDEAL;
}

static inline int GasIsLiquid(Gas gas)
{
  return Chosen(gas.model, GASES) == GAS_LIQUID;
}

/* A flux of energy, if there is an equation for it. */
static inline real EnergyFlux(Gas gas, real flux)
{
  return GasIsLiquid(gas) ? (real)0 : flux;
}

static inline real PressureRaised(Gas gas, real p, real rise)
{
  return GasIsLiquid(gas) ? p + rise : Raised(p, rise);
}

/* The generator drops what a kernel does not use. */
static inline Thermo ThermoOf(Gas gas, State q)
{
  if (GasIsLiquid(gas))
    return (Thermo){1, q.p / gas.density, Square(gas.sound), 1, Square(gas.sound), 0, 0, 0};
  if (GasIsIdeal(gas)) {
    const real rt = q.p / q.rho, ratio = gas.gamma / (gas.gamma - 1), dt_dp = 1 / q.rho / gas.gas_constant;

    return (Thermo){rt / gas.gas_constant, ratio * rt,  gas.gamma * rt, ratio * gas.gas_constant, 0,
                    gas.gamma - 1,         -rt * dt_dp, dt_dp};
  }
  const RealGas g = PengRobinsonOf(gas, q);
  const real gruneisen = g.dp_dt / q.rho / g.cv;

  return (Thermo){g.temperature,
                  g.enthalpy,
                  g.sound_squared,
                  g.cv * g.sound_squared / g.dp_drho,
                  g.sound_squared - gruneisen * g.enthalpy,
                  gruneisen,
                  -g.dp_drho / g.dp_dt,
                  1 / g.dp_dt};
}

static inline real TotalEnthalpy(Gas gas, State q)
{
  return ThermoOf(gas, q).enthalpy + 0.5 * Dot(q.u, q.u);
}

static inline real Viscosity(Gas gas, real temperature)
{
  return gas.viscosity +
         gas.sutherland_factor * temperature * Sqrt(temperature) / (temperature + gas.sutherland_temperature);
}

static inline real KinematicViscosity(Gas gas, State q)
{
  return Viscosity(gas, ThermoOf(gas, q).temperature) / q.rho;
}

/* Zero at the reference state, which is the inlet's. */
static inline real Entropy(Physics physics, State q)
{
  const Gas gas = physics.gas;
  const State zero = {.rho = physics.reference.rho, .p = physics.reference.p};

  if (GasIsLiquid(gas)) return 0;
  if (GasIsIdeal(gas))
    return gas.gas_constant / (gas.gamma - 1) * (Log(q.p / zero.p) - gas.gamma * Log(q.rho / zero.rho));
  return PengRobinsonOf(gas, q).entropy - PengRobinsonOf(gas, zero).entropy;
}

static inline State StateWith(State q, real rho, real p)
{
  q.rho = rho, q.p = p;
  return q;
}

/* The next four change q's density and pressure only. Along its isentrope, by a rise of enthalpy: */
static inline State IsentropeByEnthalpy(Gas gas, State q, real rise)
{
  if (GasIsLiquid(gas)) return StateWith(q, q.rho, q.p + gas.density * rise);
  if (GasIsIdeal(gas)) {
    const real ratio = 1 + rise / ThermoOf(gas, q).enthalpy, compression = Pow(ratio, 1 / (gas.gamma - 1));

    return StateWith(q, q.rho * compression, q.p * compression * ratio);
  }
  const RealGas start = PengRobinsonOf(gas, q);
  RealGas g = start;

  for (int step = 0; step < PENG_ROBINSON_STEPS; step++) {
    const real entropy = start.entropy - g.entropy;

    g = PengRobinsonStep(gas, g, g.rho * (start.enthalpy + rise - g.enthalpy - g.temperature * entropy),
                         entropy);
  }
  return StateWith(q, g.rho, g.p);
}

/* To a pressure near its own. Exact for a perfect gas, else to first order. */
static inline State IsentropeNear(Gas gas, State q, real p)
{
  if (GasIsLiquid(gas)) return StateWith(q, q.rho, p);
  return StateWith(q, q.rho * Pow(p / q.p, q.p / q.rho / ThermoOf(gas, q).sound_squared), p);
}

static inline State IsentropeByPressure(Gas gas, State q, real p)
{
  if (GasIsIdeal(gas) || GasIsLiquid(gas)) return IsentropeNear(gas, q, p);
  const RealGas start = PengRobinsonOf(gas, q);
  RealGas g = start;

  for (int step = 0; step < PENG_ROBINSON_STEPS; step++)
    g = PengRobinsonStep(gas, g, g.p * Log(p / g.p), start.entropy - g.entropy);
  return StateWith(q, g.rho, p);
}

/* At its own pressure, to an enthalpy or a temperature that is not far from its own. */
static inline State IsobarByEnthalpy(Gas gas, State q, real enthalpy)
{
  for (int step = 0; !GasIsLiquid(gas) && step < (GasIsIdeal(gas) ? 1 : 3); step++) {
    const Thermo t = ThermoOf(gas, q);

    q.rho = q.rho / (1 - (enthalpy - t.enthalpy) / (t.heat_capacity * t.dt_drho * q.rho));
  }
  return q;
}

static inline State IsobarByTemperature(Gas gas, State q, real temperature)
{
  for (int step = 0; !GasIsLiquid(gas) && step < (GasIsIdeal(gas) ? 1 : PENG_ROBINSON_STEPS); step++) {
    const Thermo t = ThermoOf(gas, q);

    q.rho = q.rho / (1 - (temperature - t.temperature) / (t.dt_drho * q.rho));
  }
  return q;
}

/* The state brought to rest in a frame that moves at `frame`. */
static inline State Stagnate(Gas gas, State q, Vec3 frame)
{
  const Vec3 w = Sub(q.u, frame);

  q.u = frame;
  return IsentropeByEnthalpy(gas, q, 0.5 * Dot(w, w));
}
