#include "core/schema.h"

static const SchemaKey direction[] = {
    {"radial", KEY_NUMBER | KEY_PROFILE, .fallback = "0", .range = "[-1, 1]",
     .help = "Along z in a cascade."},
    {"tangential", KEY_NUMBER | KEY_PROFILE, .fallback = "0", .range = "[-1, 1]",
     .help = "Along y in a cascade."},
    {"axial", KEY_NUMBER | KEY_PROFILE, .fallback = "0", .range = "[-1, 1]", .help = "Along x in a cascade."},
    {0}};

const SchemaKey schema_inlet[] = {
    {"total_pressure", KEY_NUMBER | KEY_PROFILE, .unit = "Pa",
     .help = "Total pressure, in the absolute frame. A gas needs it, above 0."},
    {"velocity", KEY_NUMBER | KEY_PROFILE, .range = "(0, inf)", .unit = "m/s",
     .help = "Along the inlet's normal, in place of an `incompressible` fluid's total pressure."},
    {"velocity_shape", KEY_CHOICE, .fallback = "uniform", .choices = "uniform, parabolic",
     .help = "Multiplies `velocity` along the span. The parabola has a mean of 1, and is zero at hub and "
             "shroud."},
    {"total_temperature", KEY_NUMBER | KEY_PROFILE, .range = "(0, inf)", .unit = "K",
     .help = "Total temperature, in the absolute frame. A gas needs this or `total_enthalpy`."},
    {"total_enthalpy", KEY_NUMBER | KEY_PROFILE, .range = "(0, inf)", .unit = "J/kg",
     .help = "Total enthalpy, which at vanishing density is cp times the total temperature."},
    {"swirl_angle", KEY_NUMBER | KEY_PROFILE, .fallback = "0", .range = "(-90, 90)", .unit = "deg",
     .help = "Absolute flow angle from the meridional direction, positive towards +theta or +y."},
    {"tangential_velocity", KEY_NUMBER | KEY_PROFILE, .unit = "m/s",
     .help = "Absolute, in place of `swirl_angle`."},
    {"pitch_angle", KEY_NUMBER | KEY_PROFILE, .fallback = "0", .range = "(-90, 90)", .unit = "deg",
     .help = "Flow angle from the inlet's normal in the meridional plane, positive towards the shroud."},
    {"direction", KEY_MAP, .keys = direction,
     .help = "Direction cosines, in place of the two angles. They are normalised."},
    {"mach", KEY_NUMBER | KEY_PROFILE, .range = "(1, inf)",
     .help = "For an inflow that is supersonic along the inlet's normal."},
    {"turbulence_intensity", KEY_NUMBER | KEY_PROFILE, .fallback = "0.01", .range = "(0, 1]",
     .help = "As a fraction of the inflow's speed. `sa` does not use it."},
    {"viscosity_ratio", KEY_NUMBER | KEY_PROFILE, .fallback = "10", .range = "(0, inf)",
     .help = "Eddy viscosity over molecular viscosity."},
    {"table", KEY_FILE,
     .help = "Values face by face: a table with the columns `x`, `y`, `z` and any of the keys above. Each "
             "face takes the nearest line's."},
    {"non_reflecting", KEY_BOOLEAN, .fallback = "false",
     .help = "Hold the values in the pitchwise mean only, and let waves from the blades out."},
    {0}};
