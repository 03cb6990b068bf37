#include "core/schema.h"
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Interval IntervalParse(const char *text)
{
  char *end;
  Interval interval = {.low = strtod(text + 1, &end), .has_low = text[0] == '['};
  interval.high = strtod(end + 1, &end);
  interval.has_high = end[0] == ']';
  return interval;
}

bool SchemaContains(const char *interval, double value)
{
  if (!interval) return true;
  const Interval i = IntervalParse(interval);
  return (i.has_low ? value >= i.low : value > i.low) && (i.has_high ? value <= i.high : value < i.high);
}

__attribute__((format(printf, 2, 3))) static void Append(char text[SCHEMA_TEXT_SIZE], const char *format, ...)
{
  const size_t used = strlen(text);
  va_list values;
  va_start(values, format);
  vsnprintf(text + used, SCHEMA_TEXT_SIZE - used, format, values);
  va_end(values);
}

static void AppendRange(char text[SCHEMA_TEXT_SIZE], const char *range)
{
  if (!range) return;
  const Interval i = IntervalParse(range);
  if (i.low == i.high) Append(text, " equal to %g", i.low);
  else if (i.has_low && i.has_high) Append(text, " from %g to %g", i.low, i.high);
  else {
    if (isfinite(i.low)) Append(text, i.has_low ? " not below %g" : " above %g", i.low);
    if (isfinite(i.low) && isfinite(i.high)) Append(text, " and");
    if (isfinite(i.high)) Append(text, i.has_high ? " not above %g" : " below %g", i.high);
  }
}

static void AppendList(char text[SCHEMA_TEXT_SIZE], const char *length, const char *items)
{
  Append(text, "a list of ");
  if (length) {
    const Interval i = IntervalParse(length);
    if (i.low == i.high) Append(text, "%g ", i.low);
    else if (isfinite(i.high)) Append(text, "%g to %g ", i.low, i.high);
    else Append(text, "%g or more ", i.low);
  }
  Append(text, "%s", items);
}

void SchemaDescribe(const SchemaKey *key, char text[SCHEMA_TEXT_SIZE])
{
  static const char *const words[KEY_FORMS] = {"a number",
                                               "a whole number",
                                               "true or false",
                                               "",
                                               "a name",
                                               "text",
                                               "a file",
                                               "a map",
                                               "maps",
                                               "numbers",
                                               "whole numbers",
                                               "pairs of numbers",
                                               "[span, value] pairs",
                                               "texts",
                                               ""};
  text[0] = 0;
  for (unsigned f = 0; f < KEY_FORMS; f++) {
    const unsigned form = key->type & (1U << f);
    if (!form) continue;
    if (text[0]) Append(text, ", or ");
    if (form == KEY_CHOICE) Append(text, "%s%s", strchr(key->choices, ',') ? "one of " : "", key->choices);
    else if (form == KEY_WORDS && key->choices) Append(text, "a list of any of %s", key->choices);
    else if (form == KEY_TABLE) Append(text, "a map from names to any of %s", key->choices);
    else if (form >= KEY_MAPS) AppendList(text, key->length, words[f]);
    else Append(text, "%s", words[f]);
    if (form & (KEY_NUMBER | KEY_INTEGER | KEY_NUMBERS | KEY_INTEGERS)) AppendRange(text, key->range);
  }
}
