#pragma once
#include "core/schema.h"
#include <jansson.h>

/* The text of the case file's JSON Schema, for the caller to free(); NULL without memory. */
char *SchemaAsJson(void);
