/* The case file's keys as a JSON Schema (draft 7), for editors. */
#include "core/jsonschema.h"
#include <math.h>
#include <string.h>

static json_t *KeyToJson(const SchemaKey *key);

static json_t *Number(const char *type, const char *range)
{
  json_t *schema = json_pack("{ss}", "type", type);
  if (!range) return schema;
  const Interval i = IntervalParse(range);
  if (isfinite(i.low))
    json_object_set_new(schema, i.has_low ? "minimum" : "exclusiveMinimum", json_real(i.low));
  if (isfinite(i.high))
    json_object_set_new(schema, i.has_high ? "maximum" : "exclusiveMaximum", json_real(i.high));
  return schema;
}

static json_t *Choice(const char *choices)
{
  json_t *words = json_array();
  for (const char *word = choices; *word; word += strspn(word, ", ")) {
    json_array_append_new(words, json_stringn(word, strcspn(word, ", ")));
    word += strcspn(word, ", ");
  }
  return json_pack("{so}", "enum", words);
}

/* What YAML takes for a number is still text to the reader. */
static json_t *Text(void)
{
  return json_pack("{s[ss] si}", "type", "string", "number", "minLength", 1);
}

static json_t *Map(const SchemaKey keys[])
{
  json_t *properties = json_object(), *required = json_array();
  for (const SchemaKey *key = keys; key->name; key++) {
    json_object_set_new(properties, key->name, KeyToJson(key));
    if (key->required) json_array_append_new(required, json_string(key->name));
  }
  return json_pack("{ss so so sb}", "type", "object", "properties", properties, "required", required,
                   "additionalProperties", false);
}

static json_t *List(const char *length, json_t *items)
{
  json_t *schema = json_pack("{ss so}", "type", "array", "items", items);
  if (!length) return schema;
  const Interval i = IntervalParse(length);
  json_object_set_new(schema, "minItems", json_integer((json_int_t)i.low));
  if (isfinite(i.high)) json_object_set_new(schema, "maxItems", json_integer((json_int_t)i.high));
  return schema;
}

static json_t *Form(const SchemaKey *key, unsigned form)
{
  switch (form) {
  case KEY_NUMBER: return Number("number", key->range);
  case KEY_INTEGER: return Number("integer", key->range);
  case KEY_BOOLEAN: return json_pack("{s[bbss]}", "enum", true, false, "yes", "no");
  case KEY_CHOICE: return Choice(key->choices);
  case KEY_NAME:
    return json_pack("{s[ss] ss}", "type", "string", "integer", "pattern",
                     "^(?!-)([A-Za-z0-9_-]|[^\\x00-\\x7f]){1,32}$");
  case KEY_MAP: return Map(key->keys);
  case KEY_MAPS: return List(key->length, Map(key->keys));
  case KEY_NUMBERS: return List(key->length, Number("number", key->range));
  case KEY_INTEGERS: return List(key->length, Number("integer", key->range));
  case KEY_PAIRS: return List(key->length, List("[2, 2]", Number("number", NULL)));
  case KEY_PROFILE:
    return List(key->length,
                List("[2, 2]", json_pack("[oo]", Number("number", "[0, 1]"), Number("number", key->range))));
  case KEY_WORDS: return List(key->length, key->choices ? Choice(key->choices) : Text());
  case KEY_TABLE: return json_pack("{ss so}", "type", "object", "additionalProperties", Choice(key->choices));
  default: return Text();
  }
}

/* `null` leaves out any key that may be left out. */
static json_t *KeyToJson(const SchemaKey *key)
{
  json_t *forms = json_array(),
         *fallback = key->fallback ? json_loads(key->fallback, JSON_DECODE_ANY, NULL) : NULL;
  for (unsigned f = 0; f < KEY_FORMS; f++)
    if (key->type & 1U << f) json_array_append_new(forms, Form(key, 1U << f));
  if (!key->required) json_array_append_new(forms, json_pack("{ss}", "type", "null"));
  if (!fallback && key->fallback && key->type & KEY_CHOICE) fallback = json_string(key->fallback);
  return json_pack("{so so so*}", "description",
                   json_sprintf("%s%s%s", key->help ? key->help : "", key->unit ? " Unit: " : "",
                                key->unit ? key->unit : ""),
                   "anyOf", forms, "default", fallback);
}

/* What FluidCheckKeys asks of a gas's pressures. */
static const char gas_rule[] =
    "{\"if\": {\"required\": [\"fluid\"], \"properties\": {\"fluid\": {\"type\": \"object\","
    "   \"required\": [\"model\"], \"properties\": {\"model\": {\"const\": \"incompressible\"}}}}},"
    " \"else\": {\"properties\": {"
    "   \"inlet\": {\"required\": [\"total_pressure\"],"
    "     \"properties\": {\"total_pressure\": {\"exclusiveMinimum\": 0}}},"
    "   \"outlet\": {\"properties\": {\"pressure\": {\"exclusiveMinimum\": 0}}}}}}";

char *SchemaAsJson(void)
{
  json_t *schema =
      json_pack("{ss ss}", "$schema", "http://json-schema.org/draft-07/schema#", "title", "A bladerow case");
  json_object_update_new(schema, Map(schema_root.keys));
  json_object_update_new(schema, json_loads(gas_rule, 0, NULL));
  char *text = json_dumps(schema, JSON_INDENT(1) | JSON_REAL_PRECISION(12));
  json_decref(schema);
  return text;
}
