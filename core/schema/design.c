#include "core/schema.h"

static const SchemaKey bump[] = {{"position", KEY_NUMBERS, .required = true, .length = "[1, 2]",
                                  .range = "[-1, 1]",
                                  .help = "Of its peak, as fractions: along the flow and, unless it is "
                                          "uniform that way, across the pitch or along the span."},
                                 {"width", KEY_NUMBERS, .required = true, .length = "[1, 2]",
                                  .range = "(0, 1]", .help = "At half its height, likewise."},
                                 {0}};

const SchemaKey schema_design[] = {
    {"name", KEY_NAME, .required = true, .help = "Names the group and its variables."},
    {"type", KEY_CHOICE, .fallback = "bumps",
     .choices = "bumps, fourier, axisymmetric, ffd, stagger, lean, sweep, camber, thickness, channel-ffd, "
                "area, boundary",
     .help = "See [Design variables](design.md)."},
    {"surface", KEY_TEXT,
     .help = "`ROW.hub`, `ROW.shroud` or `ROW.blade`; for all types but `area` and `boundary`."},
    {"count", KEY_INTEGERS, .length = "[1, 3]", .range = "[1, 1000]",
     .help = "How many variables in each direction that the type has."},
    {"bumps", KEY_MAPS, .length = "[1, 1000]", .keys = bump, .help = "Or bumps placed singly."},
    {"extent", KEY_NUMBERS, .fallback = "[-0.3, 1.3]", .length = "[2, 2]",
     .help =
         "The part of a hub or shroud to shape, in meridional chords from the leading edge, within the row. "
         "Without a blade, in fractions of the row's length."},
    {"degree", KEY_INTEGERS, .length = "[2, 3]", .range = "[0, 20]",
     .help = "Of an `ffd` box, in place of `count`: along the chord, across it and along the span. By "
             "default 6, 2 and 2."},
    {"directions", KEY_WORDS, .fallback = "[tangential]", .length = "[1, 4]",
     .choices = "tangential, meridional, axial, radial", .help = "In which its control points move."},
    {"hold", KEY_NUMBER, .fallback = "0.05", .range = "[0, 0.9]",
     .help = "The fraction of the meridional chord, at the trailing edge, that it leaves alone."},
    {"fixed", KEY_INTEGER, .fallback = "2", .range = "[1, 49]",
     .help = "How many of a `channel-ffd`'s control points stay at either end. Two keep the wall's slope."},
    {"peaks", KEY_NUMBERS, .length = "[2, 2]", .unit = "m",
     .help = "The x of the first and the last peak of an `area` group; by default a quarter of the duct from "
             "either end."},
    {"exponent", KEY_NUMBER, .fallback = "3", .range = "[1, 1000]",
     .help = "Of those bumps; a higher one narrows them."},
    {"key", KEY_TEXT,
     .help = "The value that a `boundary` group changes, such as `inlet.swirl_angle` or `rows.rotor.rpm`."},
    {"bounds", KEY_NUMBERS, .required = true, .length = "[2, 2]",
     .help = "The least and the greatest value of each variable, in its unit. The baseline is 0."},
    {0}};
