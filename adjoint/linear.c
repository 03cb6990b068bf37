#include "adjoint/linear.h"
#include "core/progress.h"

enum { RESTART = 60, MOST_STRENGTH = 2, MOST_ITERATIONS = 4000 };

/* A little time term keeps the incomplete factors stable. Less upwinding brings them nearer to the
   second-order operator, and saves a sixth of the iterations; a solve that stalls goes back to all of it. */
static PetscErrorCode LinearPrecondition(System *s)
{
  ProblemPhysics(s->problem)->sharpness = s->strength ? 0 : 0.4;
  SystemSetCfl(s, 1e4);
  PetscCall(SystemAssemble(s));
  SystemSetCfl(s, INFINITY);
  PetscCall(SystemFreezeSolver(s));
  return 0;
}

PetscErrorCode LinearCreate(Problem *p, bool transposed, Linear **linear)
{
  Linear *l;

  PetscCall(PetscNew(&l));
  *linear = l;
  PetscCall(ProblemEvaluate(p));
  PetscCall(SystemCreate(p, transposed, RESTART, &l->system));
  PetscCall(MatCreateVecs(l->system->approximate, &l->solution, &l->source));
  PetscCall(LinearPrecondition(l->system));
  PetscCall(VecDuplicate(l->solution, &l->residual));
  return 0;
}

PetscErrorCode LinearDestroy(Linear **linear)
{
  if (!*linear) return 0;
  PetscCall(VecDestroy(&(*linear)->solution));
  PetscCall(VecDestroy(&(*linear)->source));
  PetscCall(VecDestroy(&(*linear)->residual));
  PetscCall(SystemDestroy(&(*linear)->system));
  PetscCall(PetscFree(*linear));
  return 0;
}

/* The true one, not the Krylov method's estimate. */
static PetscErrorCode LinearResidual(Linear *l, double *norm)
{
  PetscCall(MatResidual(l->system->exact, l->source, l->solution, l->residual));
  PetscCall(VecNorm(l->residual, NORM_2, norm));
  return 0;
}

/* One cycle of GMRES. A cycle that goes wrong is undone by starting again from zero. */
static PetscErrorCode LinearCycle(Linear *l, double target, double size, double *norm, int *iterations)
{
  const System *s = l->system;
  PetscInt count;

  PetscCall(KSPSetInitialGuessNonzero(s->ksp, PETSC_TRUE));
  PetscCall(KSPSetTolerances(s->ksp, 0, 0.9 * target, 1e30, s->restart << s->strength));
  PetscCall(KSPSolve(s->ksp, l->source, l->solution));
  PetscCall(KSPGetIterationNumber(s->ksp, &count));
  PetscCall(LinearResidual(l, norm));
  *iterations += count;
  if (*norm <= size) return 0;
  PetscCall(VecZeroEntries(l->solution));
  *norm = size;
  return 0;
}

PetscErrorCode LinearSolve(Linear *l, const char *label, LinearResult *result)
{
  System *s = l->system;
  double size, norm;
  int iterations = 0;

  PetscCall(VecNorm(l->source, NORM_2, &size));
  PetscCall(LinearResidual(l, &norm));
  const double target = CaseReal(s->problem->root, "solver.adjoint_tolerance") * size;

  if (!(norm < 1e3 * size)) {
    PetscCall(VecZeroEntries(l->solution));
    norm = size;
  }
  while (norm > target && iterations < MOST_ITERATIONS) {
    const double before = norm;

    PetscCall(LinearCycle(l, target, size, &norm, &iterations));
    ProgressUpdate("%s: iteration %4d  residual down %5.2f orders", label, iterations, log10(size / norm));
    if (norm <= target || norm < 0.3 * before) continue;
    if (norm < 1e-11 * size || (s->strength == MOST_STRENGTH && norm > 0.8 * before)) break;
    if (s->strength == MOST_STRENGTH) continue;
    PetscCall(SystemStrengthen(s));
    PetscCall(LinearPrecondition(s));
  }
  *result = (LinearResult){norm <= target, log10(size / norm), iterations};
  ProgressNote("%s: residual down %.1f orders in %d iterations", label, result->drop, iterations);
  return 0;
}
