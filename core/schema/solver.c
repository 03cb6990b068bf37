#include "core/schema.h"

const SchemaKey schema_solver[] = {
    {"tolerance", KEY_NUMBER, .fallback = "1e-8", .range = "(0, 1)",
     .help = "The flow residual's fall from that of the cold start."},
    {"adjoint_tolerance", KEY_NUMBER, .fallback = "1e-8", .range = "(0, 1)",
     .help = "The fall of each adjoint's residual. Unless it is given, `optimize` asks for only 1e-5."},
    {"adjoint", KEY_CHOICE, .fallback = "discrete", .choices = "discrete, continuous, hybrid",
     .help = "A `duct` also has [the continuous adjoint](design.md#three-adjoints-of-a-duct); `hybrid` puts "
             "its field into the discrete gradient."},
    {"frozen_eddy_viscosity", KEY_BOOLEAN, .fallback = "false",
     .help = "Holds the eddy viscosity in the adjoint, whose gradients are then "
             "[approximate](validation.md#frozen-eddy-viscosity-frozen)."},
    {"max_iterations", KEY_INTEGER, .fallback = "300", .range = "[0, inf)",
     .help = "The most Newton steps of one flow solve."},
    {"check_setup", KEY_BOOLEAN, .fallback = "true",
     .help = "Refuses [an operating point that looks mistaken](import.md#mistakes-that-are-caught)."},
    {"scheme", KEY_CHOICE, .fallback = "roe", .choices = "roe, jst",
     .help = "Roe's upwind flux with a smooth limiter, or central differences with scalar dissipation."},
    {"order", KEY_INTEGER, .fallback = "2", .range = "[1, 2]", .help = "Order of accuracy of the scheme."},
    {"k2", KEY_NUMBER, .fallback = "0.5", .range = "[0, inf)",
     .help = "Weight of the second differences of `jst`."},
    {"k4", KEY_NUMBER, .fallback = "0.015625", .range = "(0, inf)",
     .help = "Weight of its fourth differences."},
    {"mixing_plane", KEY_CHOICE, .fallback = "mixed-out", .choices = "mixed-out, unmixed",
     .help = "`unmixed` conserves entropy across the planes in place of normal momentum."},
    {"non_reflecting", KEY_BOOLEAN, .fallback = "true",
     .help = "Whether the mixing planes let waves from the blades out."},
    {"averaging", KEY_CHOICE, .fallback = "mass", .choices = "mass, area, mixed-out",
     .help = "How the functions average over an inlet or outlet."},
    {0}};
