/* From what the case gives at a face of the inlet or the exit, and what a design changes of that, to the
   values that the boundary conditions use. */
#pragma once
#include "flow/kernels/open.h"

/* Added to the case's values, in its units. In the order of FaceKey (core/boundary.h). */
typedef struct {
  real total_pressure, total_temperature, total_enthalpy;
  real swirl_angle, tangential_velocity, pitch_angle;
  Vec3 direction; /* radial, tangential, axial */
  real exit_pressure, velocity;
} FaceChange;

typedef struct {
  InletValues values;
  real rho;         /* total */
  real by_enthalpy; /* 1 if a change of pressure keeps the enthalpy; 0 if the temperature */
  real mach;        /* of a supersonic inflow; else 0 */
  Vec3 inward;      /* the normal along the flow: radial, 0, axial */
  real sense;       /* 1 if a positive pitch angle is a positive InletValues.pitch, else -1 */
  real size;        /* of the vector of direction cosines */
} InletGiven;

/* Over the inlet's faces: their area, and that times their total state. */
typedef struct {
  real area, rho, p;
} InletSum;

static inline State ChangedTotal(Gas gas, InletGiven given, FaceChange change)
{
  const InletValues in = given.values;
  const real p = in.total_pressure + change.total_pressure;
  if (GasIsLiquid(gas)) return (State){.rho = gas.density, .p = p};
  const Thermo before = ThermoOf(gas, (State){.rho = given.rho, .p = in.total_pressure});
  const State q = IsobarByTemperature(gas, (State){.rho = given.rho * p / in.total_pressure, .p = p},
                                      in.total_temperature + change.total_temperature);

  return IsobarByEnthalpy(gas, q,
                          Blend(given.by_enthalpy, ThermoOf(gas, q).enthalpy,
                                before.enthalpy + before.heat_capacity * change.total_temperature) +
                              change.total_enthalpy);
}

static inline real MachExcess(Gas gas, State total, real mach, real speed_squared)
{
  return Square(mach) * ThermoOf(gas, IsentropeByEnthalpy(gas, total, -0.5 * speed_squared)).sound_squared -
         speed_squared;
}

/* The speed that keeps the Mach number. The excess is linear in its square for a perfect gas, and nearly so
   for a real one, so two chord steps find it. */
static inline real ChangedSpeed(Gas gas, InletGiven given, State total)
{
  const real start = Square(given.values.speed), nudge = 3e-3 * total.p / total.rho,
             excess = MachExcess(gas, total, given.mach, start),
             slope = (MachExcess(gas, total, given.mach, start + nudge) -
                      MachExcess(gas, total, given.mach, start - nudge)) /
                     (2 * nudge),
             near = start - excess / slope, squared = near - MachExcess(gas, total, given.mach, near) / slope;

  return Select(given.mach, Sqrt(Select(given.mach, squared, 1)), 0);
}

static inline real TangentTurned(real tangent, real degrees)
{
  const real angle = Atan(tangent) + 0.017453292519943295 * degrees;

  return Sin(angle) / Cos(angle);
}

KERNEL(InletChanged, UNIFORM Physics physics, FIXED Boundary b, FIXED InletGiven given,
       FIXED FaceChange change, InletValues *in, InletSum *sum)
{
  const State total = ChangedTotal(physics.gas, given, change);
  const Vec3 spanwise = {given.inward.z, 0, -given.inward.x},
             meridional = Unit(AddScaled(given.inward,
                                         TangentTurned(given.values.pitch, given.sense * change.pitch_angle),
                                         spanwise)),
             swirl = {0, TangentTurned(given.values.swirl, change.swirl_angle), 0},
             d = AddScaled(change.direction, given.size, Unit(Add(meridional, swirl)));

  *in = given.values;
  in->total_pressure = total.p;
  in->total_temperature = ThermoOf(physics.gas, total).temperature;
  in->swirl = d.y / Sqrt(d.x * d.x + d.z * d.z);
  in->pitch = Dot(d, spanwise) / Dot(d, given.inward);
  in->tangential_velocity += change.tangential_velocity;
  in->speed = GasIsLiquid(physics.gas) ? Select(in->speed, in->speed + change.velocity, 0)
                                       : ChangedSpeed(physics.gas, given, total);
  *sum = (InletSum){b.area, b.area * total.rho, b.area * total.p};
}

/* A liquid's reference is a rounded constant. */
KERNEL(PhysicsOfInlet, UNIFORM Gas gas, FIXED Physics given, FIXED InletSum sum, Physics *physics)
{
  *physics = given;
  if (!GasIsLiquid(gas))
    physics->reference =
        (Reference){sum.rho / sum.area, Sqrt(sum.p / sum.rho), sum.p / sum.area, given.reference.length};
}

KERNEL(ExitChanged, FIXED FaceChange change, InletValues *in)
{
  in->exit_pressure = change.exit_pressure;
}
