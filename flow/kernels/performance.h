/* The functions of interest, from sums over the ends of rows and over walls. docs/functions.md defines them.
 */
#pragma once
#include "flow/kernels/far_field.h"

typedef enum { AVERAGE_MASS, AVERAGE_AREA, AVERAGE_MIXED_OUT, AVERAGES } AverageKind;

typedef struct {
  real kind; /* an AverageKind */
} Averaging;

/* Weighted sums over a band or a row's end. */
typedef struct {
  real weight;
  Vec3 u; /* radial, tangential, axial */
  real rho, p, total_rho, total_p, relative_rho, relative_p;
  real entropy, blade_speed_squared, kinetic, secondary; /* the last two relative */
} Average;

/* Sums over walls, for the whole annulus. */
typedef struct {
  Vec3 force; /* above that of the free stream's pressure */
  real shaft_power, pressure_integral, dissipation;
  real blade_area, temperature, heat; /* of blades only */
} Loads;

/* In the order of FunctionKind. */
typedef struct {
  real mass_flow, pressure_ratio, temperature_ratio, efficiency, efficiency_ts, power, shaft_power, loss,
      entropy_generation, exit_angle, secondary_kinetic_energy, wall_temperature, heat_flux, dissipation,
      total_pressure_drop, pressure_integral, lift, drag;
} Performance;

/* What lies between two stations. */
typedef struct {
  real works;     /* 1 if a row turns, else 0 */
  real one_frame; /* 1 if all turn alike, else 0 */
} Extent;

/* A state, with its velocity in the band's components. What is secondary is the relative velocity off the
   band's mean direction and along its span. */
static inline Average AverageOf(Physics physics, Band band, Vec3 frame, State q, real weight)
{
  const State total = Stagnate(physics.gas, q, (Vec3){0}), relative = Stagnate(physics.gas, q, frame);
  const Vec3 w = Sub(q.u, frame), side = Sideways(band), spanwise = {band.normal.z, 0, -band.normal.x};
  const real secondary = Square(Dot(w, side)) / (Dot(side, side) + Square(1e-4 * physics.reference.speed)) +
                         Square(Dot(w, spanwise));

  return (Average){weight,
                   Scale(weight, q.u),
                   weight * q.rho,
                   weight * q.p,
                   weight * total.rho,
                   weight * total.p,
                   weight * relative.rho,
                   weight * relative.p,
                   weight * Entropy(physics, q),
                   weight * Dot(frame, frame),
                   0.5 * weight * Dot(w, w),
                   0.5 * weight * secondary};
}

KERNEL(BandAverage, UNIFORM Physics physics, UNIFORM Averaging averaging, FIXED Boundary b, Band band,
       Balance flux, State q, Average *sum)
{
  q.u = ToCylindrical(b, q.u);
  *sum = AverageOf(physics, band, ToCylindrical(b, b.frame_velocity), q,
                   b.copies * (Chosen(averaging.kind, AVERAGES) == AVERAGE_AREA ? b.area : flux.mass));
}

/* Each band mixes out by itself, and the bands are then weighted by mass. */
KERNEL(StationSum, UNIFORM Physics physics, UNIFORM Averaging averaging, Band band, Balance flux,
       Average average, Balance *station_flux, Average *station, Average *profile)
{
  *station_flux = flux;
  *station = average;
  if (Chosen(averaging.kind, AVERAGES) == AVERAGE_MIXED_OUT) {
    *station = AverageOf(physics, band, band.frame_velocity,
                         MixedOut(physics.gas, band, BalanceScale(1 / band.area, flux)), average.weight);
    station->kinetic = average.kinetic, station->secondary = average.secondary;
  }
  *profile = *station;
}

/* `blade` is 1 or 0. A slip wall, which has no layer, has the fluid's relative total temperature. */
KERNEL(WallLoads, UNIFORM Physics physics, FIXED Boundary b, FIXED Frame wall, FIXED Scalar blade,
       FIXED FreeStream stream, State q, Scalar pressure, WallLayer layer, Loads *row, Loads *machine)
{
  const real work = pressure.value * b.grid_speed + Dot(Cross(wall.omega, b.centre), layer.shear);
  const real area = b.copies * b.area, counted = blade.value * area;
  const real temperature =
      GasIsLiquid(physics.gas)
          ? (real)0
          : Select(layer.temperature, layer.temperature,
                   ThermoOf(physics.gas, Stagnate(physics.gas, q, b.frame_velocity)).temperature);

  *row = *machine = (Loads){Scale(area, AddScaled(layer.shear, pressure.value - stream.state.p, b.normal)),
                            area * work,
                            0,
                            area * Dot(layer.shear, Sub(q.u, Cross(wall.omega, b.centre))),
                            counted,
                            counted * temperature,
                            counted * layer.heat_flux};
}

KERNEL(CellLoads, FIXED Frame frame, Scalar dissipation, Loads *loads)
{
  loads->dissipation = frame.copies * dissipation.value;
}

/* The integral of p dx along a hub or shroud. `share` is its weight in the mean of the two, over the pitch;
   negative for a hub, which looks the other way. */
KERNEL(WallPressureIntegral, FIXED Boundary b, FIXED Scalar share, Scalar pressure, Loads *row,
       Loads *machine)
{
  row->pressure_integral = machine->pressure_integral =
      share.value * pressure.value * b.area * Dot(b.normal, b.e_radial) / b.radius;
}

/* A station's total state has its mean total pressure and the enthalpy that its fluxes carry. */
static inline State TotalState(Gas gas, Balance flux, Average a)
{
  return IsobarByEnthalpy(gas, (State){.rho = a.total_rho / a.weight, .p = a.total_p / a.weight},
                          flux.energy / flux.mass);
}

/* The total pressure that an isentropic flow would have had, less the one it has, over the inlet's; in a
   liquid, over the inlet's dynamic pressure. Rows that turn alike conserve rothalpy, so they are judged in
   their own frame; others by the work that they did. */
static inline real Loss(Gas gas, Extent extent, Average in, Average out, State total, real work)
{
  const State start = {.rho = Blend(extent.one_frame, total.rho, in.relative_rho / in.weight),
                       .p = Blend(extent.one_frame, total.p, in.relative_p / in.weight)};
  const real rise = Blend(extent.one_frame, -work,
                          0.5 * (out.blade_speed_squared / out.weight - in.blade_speed_squared / in.weight));

  return (IsentropeByEnthalpy(gas, start, rise).p -
          Blend(extent.one_frame, out.total_p, out.relative_p) / out.weight) /
         (GasIsLiquid(gas) ? gas.density * in.kinetic / in.weight : start.p);
}

static inline real IdealWork(Gas gas, State total, real p)
{
  return ThermoOf(gas, total).enthalpy - ThermoOf(gas, IsentropeByPressure(gas, total, p)).enthalpy;
}

/* `work` and `ideal` are positive out of the fluid. */
static inline real Efficiency(Extent extent, real work, real ideal)
{
  return Select(work, work, ideal) / Blend(extent.works, 1, Select(work, ideal, work));
}

KERNEL(PerformanceOfFlow, UNIFORM Physics physics, FIXED Extent extent, Balance in_flux, Balance out_flux,
       Average in, Average out, Loads loads, Performance *f)
{
  const Gas gas = physics.gas;
  const State first = TotalState(gas, in_flux, in), last = TotalState(gas, out_flux, out);
  const int liquid = GasIsLiquid(gas);
  const real work = liquid ? loads.shaft_power / out_flux.mass
                           : in_flux.energy / in_flux.mass - out_flux.energy / out_flux.mass,
             spouting = IdealWork(gas, first, out.p / out.weight);
  const real lost_work =
      liquid ? IdealWork(gas, first, last.p) - work
             : ThermoOf(gas, first).temperature * (out.entropy / out.weight - in.entropy / in.weight);
  const Vec3 u = Scale(1 / out.weight, out.u);

  f->mass_flow = out_flux.mass;
  if (!liquid) f->pressure_ratio = last.p / first.p;
  f->total_pressure_drop = first.p - last.p;
  f->temperature_ratio = ThermoOf(gas, last).temperature / ThermoOf(gas, first).temperature;
  f->efficiency = Efficiency(extent, work, IdealWork(gas, first, last.p));
  f->efficiency_ts = Efficiency(extent, work, spouting);
  f->power = liquid ? loads.shaft_power : -in_flux.energy - out_flux.energy;
  f->loss = Loss(gas, extent, in, out, first, work);
  f->entropy_generation = lost_work / (2 * Select(-work * extent.works, -work, spouting));
  f->exit_angle = 57.295779513082321 * Atan(u.y / Sqrt(u.x * u.x + u.z * u.z));
  f->secondary_kinetic_energy = out.secondary / out.kinetic;
}

/* Lift is at right angles to the free stream, in the x-y plane. */
KERNEL(PerformanceOfWalls, FIXED FreeStream stream, Loads loads, Performance *f)
{
  const Vec3 u = stream.state.u;
  const real area = Select(loads.blade_area, loads.blade_area, 1),
             size = 0.5 * stream.state.rho * Cube(Norm(u)) * stream.area;

  f->shaft_power = loads.shaft_power;
  f->pressure_integral = loads.pressure_integral;
  f->dissipation = loads.dissipation;
  f->wall_temperature = loads.temperature / area;
  f->heat_flux = loads.heat / area;
  f->lift = Cross(u, loads.force).z / size;
  f->drag = Dot(u, loads.force) / size;
}
