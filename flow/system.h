/* A Problem as PETSc sees it: vectors of scaled unknowns and equations, the exact Jacobian or its transpose
   as a shell, and the first-order Jacobian that preconditions it. All calls are collective.

   A vector has `nequations` numbers for each own cell. The Jacobians are taken at the state of the latest
   residual sweep and include the time term that SystemSetCfl set. */
#pragma once
#include "flow/problem.h"
#include <petscksp.h>

enum { MAX_EQUATIONS = MEAN_EQUATIONS + MAX_TURBULENCE };

typedef struct {
  Problem *problem; /* borrowed */
  bool transposed;
  int restart, strength;          /* GMRES keeps restart << strength vectors, and ILU has more fill */
  double unknown[MAX_EQUATIONS];  /* state = unknown[k] * vector entry */
  double equation[MAX_EQUATIONS]; /* vector entry = residual / (equation[k] * section[cell]) */
  double *section;                /* [own cells] an area */
  double *stride; /* [own cells] volume over the time step at a CFL of 1, over the reference speed */
  double *pace;   /* [own cells] the most that a cell's own CFL may be */
  Mat exact, approximate;
  KSP ksp; /* right-preconditioned GMRES on the two */
} System;

PetscErrorCode SystemCreate(Problem *problem, bool transposed, int restart, System **system);
PetscErrorCode SystemDestroy(System **system);

/* Frees `ksp` and `approximate`, which are most of its memory. */
PetscErrorCode SystemDestroySolver(System *system);

/* For solves that share one preconditioner: makes it, and frees `approximate` if it can do without. */
PetscErrorCode SystemFreezeSolver(System *system);

/* Replaces `ksp` by one with more fill and twice the vectors between restarts. If `approximate` was freed, it
 is then empty. */
PetscErrorCode SystemStrengthen(System *system);

/* What a vector holds, which decides its scaling. */
typedef enum {
  AS_STATE,           /* or a change of it */
  AS_RESIDUAL,        /* or a change of it */
  AS_STATE_ADJOINT,   /* a derivative with respect to the state */
  AS_RESIDUAL_ADJOINT /* with respect to the residual: the adjoint field */
} Meaning;

/* Between a vector and the values or duals, in SI units, of a field of State or Balance. Only own cells. */
PetscErrorCode SystemToField(const System *system, Meaning meaning, Vec from, double to[]);
PetscErrorCode SystemToVector(const System *system, Meaning meaning, const double from[], Vec to);

/* Sets the state and sweeps the residual. */
PetscErrorCode SystemResidual(System *system, Vec state, Vec residual);

/* Local steps of pseudo-time. INFINITY leaves the steady Jacobian. */
void SystemSetCfl(System *system, double cfl);

/* The time term's product with a change of state. */
PetscErrorCode SystemTimeTerm(System *system, Vec change, Vec product);

/* Create and refill `approximate`. */
PetscErrorCode SystemPreallocate(System *system);
PetscErrorCode SystemAssemble(System *system);
