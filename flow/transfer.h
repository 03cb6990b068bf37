/* A start from the flow on another mesh of the same machine. */
#pragma once
#include "flow/problem.h"

/* Collective. Gives each cell the state of the nearest one of its row in the file, read a slab at a time. */
PetscErrorCode TransferFlow(Problem *problem, const char *path);
