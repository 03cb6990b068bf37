#include "core/schema.h"

const SchemaKey schema_outlet[] = {
    {"pressure", KEY_NUMBER | KEY_PROFILE, .unit = "Pa",
     .help = "Static pressure, above 0 for a gas. A number holds at mid-span, and radial equilibrium sets "
             "the rest. Give this "
             "or `mass_flow`."},
    {"mass_flow", KEY_NUMBER, .range = "(0, inf)", .unit = "kg/s",
     .help = "As the function `mass_flow` counts it; below that of choke."},
    {"non_reflecting", KEY_BOOLEAN, .fallback = "true",
     .help = "Hold the pressure in the pitchwise mean only, and let waves from the blades out."},
    {0}};
