/* bladerow init and bladerow schema: what a new case starts from. */
#pragma once
#include "core/program.h"

/* Writes a commented case that runs, and the schema beside it. It replaces no file. */
PetscErrorCode Init(const Arguments *arguments);

PetscErrorCode PrintSchema(const Arguments *arguments);
