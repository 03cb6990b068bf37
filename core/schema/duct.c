#include "core/schema.h"

const SchemaKey schema_duct[] = {
    {"area", KEY_TEXT, .unit = "m2",
     .help = "The cross-section as [a formula](geometry.md#ducts) in `x`, such as `1 + sin(pi * x)^2`."},
    {"table", KEY_FILE | KEY_PAIRS, .length = "[2, inf)", .unit = "m, m2",
     .help = "Or as [x, area] points, which a curve joins."},
    {"extent", KEY_NUMBERS, .length = "[2, 2]", .unit = "m",
     .help = "The x of the inlet and of the outlet; by default the table's ends."},
    {0}};
