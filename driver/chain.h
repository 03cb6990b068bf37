/* What the two halves of the chain of steps share: driver/analysis.c and driver/derivatives.c. */
#pragma once
#include "driver/analysis.h"

/* Names a step after the inputs of its kind, those of `more` (whose reference it takes) and its program. */
PetscErrorCode ChainName(const Analysis *analysis, const char *kind, const char *program, json_t *more,
                         Step *step);
PetscErrorCode ChainNameFlow(const Analysis *analysis, const double values[], Step *shape, Step *flow);

/* For flow and adjoint: the case at the present operating point, with a tolerance and what to start from. */
void ChainAddCase(const Analysis *analysis, const char *key, double tolerance, const Step *restart,
                  Command *command);

/* For meshdef: the baseline, the method and, for a large mesh, all ranks. */
void ChainAddBaseline(const Analysis *analysis, Command *command);

/* Those and a displacement, which is cheap and so is written anew. That file
   is named after `step`, and takes with it any data that analysis->baseline has. */
PetscErrorCode ChainAddDisplacement(Analysis *analysis, const double values[], const Step *step,
                                    Command *command);
