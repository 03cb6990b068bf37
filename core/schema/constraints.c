#include "core/schema.h"

const SchemaKey schema_constraints[] = {
    {"function", KEY_TEXT, .required = true,
     .help = "The function, or the measure of a blade or the channel, to hold."},
    {"equals", KEY_NUMBER | KEY_CHOICE, .choices = "baseline",
     .help = "Its value. `baseline` is that of the unchanged machine."},
    {"min", KEY_NUMBER | KEY_CHOICE, .choices = "baseline", .help = "Or its least value."},
    {"max", KEY_NUMBER | KEY_CHOICE, .choices = "baseline",
     .help = "Or its greatest; `min` and `max` may go together."},
    {"factor", KEY_NUMBER, .fallback = "1", .range = "(0, inf)", .help = "Multiplies `baseline`."},
    {"tolerance", KEY_NUMBER, .range = "(0, inf)",
     .help = "How far a feasible design may miss it, in the function's unit. It replaces "
             "`optimizer.constraint_tolerance`, and suits a limit near zero."},
    {0}};
