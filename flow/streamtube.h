/* A passage (core/passage.h) as one stream tube: the estimate from which its flow starts. */
#pragma once
#include "core/passage.h"
#include "flow/meanline.h"

/* For each own cell, the line of the grid on its upstream side. */
PetscErrorCode StreamTubeColumns(Pool *pool, const Problem *problem, const PassageGrid *grid,
                                 PetscInt **column);

/* A station for each line of the grid. The flow keeps its angular momentum, and its entropy but for a normal
   shock behind a throat that chokes. Not collective. */
PetscErrorCode StreamTubeSolve(Pool *pool, const Problem *problem, const PassageGrid *grid,
                               MeanStation **stations);
