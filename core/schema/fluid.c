#include "core/schema.h"

const SchemaKey schema_fluid[] = {
    {"model", KEY_CHOICE, .fallback = "ideal", .choices = "ideal, peng-robinson, incompressible",
     .help = "A gas of constant specific heats; a real gas that has them at vanishing density; or a fluid of "
             "constant `density` and `viscosity`, without a temperature."},
    {"density", KEY_NUMBER, .range = "(0, inf)", .unit = "kg/m3", .help = "For `incompressible`."},
    {"substance", KEY_CHOICE, .choices = "co2, mm, mdm",
     .help = "Carbon dioxide, or the siloxane MM or MDM: supplies those of the constants below that are not "
             "given."},
    {"gamma", KEY_NUMBER, .fallback = "1.4", .range = "(1, 2]",
     .help = "Ratio of specific heats, at vanishing density."},
    {"gas_constant", KEY_NUMBER, .fallback = "287.058", .range = "(0, inf)", .unit = "J/(kg K)",
     .help = "Specific gas constant."},
    {"critical_temperature", KEY_NUMBER, .range = "(0, inf)", .unit = "K", .help = "For `peng-robinson`."},
    {"critical_pressure", KEY_NUMBER, .range = "(0, inf)", .unit = "Pa", .help = "For `peng-robinson`."},
    {"acentric_factor", KEY_NUMBER, .range = "[-0.5, 1.5]", .help = "For `peng-robinson`."},
    {"viscosity", KEY_NUMBER, .range = "(0, inf)", .unit = "Pa s",
     .help = "A constant dynamic viscosity. Without it or a `substance`, Sutherland's law for air applies."},
    {"prandtl", KEY_NUMBER, .fallback = "0.72", .range = "(0, inf)", .help = "Prandtl number."},
    {"turbulent_prandtl", KEY_NUMBER, .fallback = "0.9", .range = "(0, inf)",
     .help = "Turbulent Prandtl number."},
    {0}};
