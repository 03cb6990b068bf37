/* Pseudo-transient Newton-Krylov. docs/method.md gives the reasons for its rules. */
#include "flow/newton.h"
#include "core/progress.h"

enum { KRYLOV_ITERATIONS = 60, MOST_HALVINGS = 4, SETTLING_STEPS = 30 };

typedef struct {
  System *system;
  Vec state, residual, change, inertia, trial, trial_residual, best;
  double cfl, norm, cold_norm, best_norm, target;
  double risked; /* the norm before the last step that was let through without lowering its residual */
  int iterations, linear_iterations, since_progress, max_iterations;
  int weak_solves; /* in a row */
} Newton;

/* How one step went. */
typedef struct {
  double length;    /* the part of it taken; 0 if it was rejected */
  double reduction; /* of the linear residual */
  double mismatch;  /* the unsteady residual after it over that before */
  PetscInt linear_iterations;
} Outcome;

/* Shortens the change cell by cell, and the time steps of the cells that needed it. A few bad cells then
   neither go unphysical nor hold back the rest. */
static PetscErrorCode NewtonClip(Newton *n)
{
  const double most = 0.2, slowest = 0.3;
  const System *s = n->system;
  const int size = s->problem->nequations;
  const bool liquid = GasIsLiquid(ProblemPhysics(s->problem)->gas);
  const double *state;
  double *change;

  PetscCall(VecGetArrayRead(n->state, &state));
  PetscCall(VecGetArray(n->change, &change));
  for (size_t c = 0; c < (size_t)s->problem->domain->nowned; c++) {
    const double *q = state + c * size;
    double *dq = change + c * size;
    const double excess =
        fmax(fmax(fabs(dq[0]) / q[0], liquid ? 0 : fabs(dq[4]) / q[4]), Norm((Vec3){dq[1], dq[2], dq[3]})) /
        most;

    for (int k = 0; k < size && excess > 1; k++) dq[k] /= excess;
    if (excess > 1) s->pace[c] = fmax(fmin(s->pace[c], n->cfl) / fmin(1 + excess, 4), slowest);
    if (excess < 0.5) s->pace[c] *= 4;
    /* The SA variable may go a little below zero, k hardly; omega changes by a factor of e at most. */
    if (size > 5) dq[5] = fmax(dq[5], -0.9 * fmax(q[5], 0) - (size == 6 ? 1e-4 : 1e-12));
    if (size > 6) dq[6] = PetscClipInterval(dq[6], -1 / s->unknown[6], 1 / s->unknown[6]);
  }
  PetscCall(VecRestoreArray(n->change, &change));
  PetscCall(VecRestoreArrayRead(n->state, &state));
  return 0;
}

static PetscErrorCode NewtonDirection(Newton *n, Outcome *outcome)
{
  System *s = n->system;
  const double wanted = fmax(n->cfl > 1e5 ? 0.03 : 0.1, 0.5 * n->target / fmax(n->norm, n->target));
  KSPConvergedReason reason;

  if (n->weak_solves == 3 && !s->strength) PetscCall(SystemStrengthen(s));
  SystemSetCfl(s, n->cfl);
  PetscCall(SystemAssemble(s));
  PetscCall(KSPSetTolerances(s->ksp, wanted, 0, PETSC_DEFAULT, KRYLOV_ITERATIONS << s->strength));
  PetscCall(KSPSolve(s->ksp, n->residual, n->change));
  PetscCall(KSPGetIterationNumber(s->ksp, &outcome->linear_iterations));
  PetscCall(KSPGetResidualNorm(s->ksp, &outcome->reduction));
  PetscCall(KSPGetConvergedReason(s->ksp, &reason));
  outcome->reduction = reason > 0 || reason == KSP_DIVERGED_ITS ? outcome->reduction / n->norm : INFINITY;
  n->weak_solves = outcome->reduction > 0.2 && reason < 0 && n->cfl > 100 ? n->weak_solves + 1 : 0;
  PetscCall(VecScale(n->change, -1));
  return 0;
}

/* Backtracks on the residual of the implicit time step, which may fall where the steady one must rise. One
   step that even doubles it is let through, as a moving shock needs; another only once that one has paid off.
 */
static PetscErrorCode NewtonAdvance(Newton *n, Outcome *outcome)
{
  PetscCall(NewtonClip(n));
  PetscCall(SystemTimeTerm(n->system, n->change, n->inertia));
  for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
    const double length = ldexp(1, -halvings);
    double unsteady;

    PetscCall(VecWAXPY(n->trial, length, n->change, n->state));
    PetscCall(SystemResidual(n->system, n->trial, n->trial_residual));
    PetscCall(VecWAXPY(n->trial, length, n->inertia, n->trial_residual));
    PetscCall(VecNorm(n->trial, NORM_2, &unsteady));
    outcome->mismatch = unsteady / n->norm;
    const bool lowers = outcome->mismatch < 1 - 0.1 * length,
               risk = outcome->mismatch < 2 && n->norm < 0.95 * n->risked;

    if (!lowers && !risk) continue;
    if (!lowers) n->risked = n->norm;
    outcome->length = length;
    PetscCall(VecAXPY(n->state, length, n->change));
    PetscCall(VecCopy(n->trial_residual, n->residual));
    PetscCall(VecNorm(n->residual, NORM_2, &n->norm));
    return 0;
  }
  PetscCall(SystemResidual(n->system, n->state, n->residual));
  return 0;
}

static double CflFactor(Outcome o)
{
  if (o.length == 0) return 0.2;
  if (o.reduction > 0.5 || o.length < 0.3) return 0.5;
  if (o.length < 1 || o.reduction > 0.2) return 1;
  return o.mismatch < 0.3 ? 3 : 2;
}

/* The equation and the cell with the largest residual. */
static PetscErrorCode NewtonLocate(const Newton *n, char text[MESH_PLACE_SIZE + 32])
{
  static const char *const equations[MAX_EQUATIONS] = {"mass",   "momentum",   "momentum",  "momentum",
                                                       "energy", "turbulence", "turbulence"};
  const Problem *p = n->system->problem;
  PetscInt index, first, end;
  double found[4] = {0}, largest;
  char place[MESH_PLACE_SIZE];

  PetscCall(VecCopy(n->residual, n->trial));
  PetscCall(VecAbs(n->trial));
  PetscCall(VecMax(n->trial, &index, &largest));
  PetscCall(VecGetOwnershipRange(n->trial, &first, &end));
  if (index >= first && index < end) {
    const PetscInt cell = (index - first) / p->nequations;

    memcpy(found, &FieldValue(Cell, p->cell, cell)->centre, sizeof(Vec3));
    found[3] = p->domain->row[cell];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, found, 4, MPI_DOUBLE, MPI_SUM, p->domain->comm));
  MeshDescribePlace(p->mesh, (PetscInt)found[3], (Point){found[0], found[1], found[2]}, place);
  (void)snprintf(text, MESH_PLACE_SIZE + 32, "%s in %s", equations[PetscMax(index, 0) % p->nequations],
                 place);
  return 0;
}

static PetscErrorCode NewtonStep(Newton *n)
{
  char place[MESH_PLACE_SIZE + 32];
  Outcome outcome = {0};
  PetscBool verbose = PETSC_FALSE;

  PetscCall(NewtonDirection(n, &outcome));
  if (outcome.reduction < 1) PetscCall(NewtonAdvance(n, &outcome));
  n->iterations++;
  n->linear_iterations += outcome.linear_iterations;
  ProgressUpdate("flow: step %3d  residual down %5.2f orders  CFL %7.1e  %3d linear iterations",
                 n->iterations, log10(n->cold_norm / n->norm), n->cfl, outcome.linear_iterations);
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-newton_monitor", &verbose, NULL));
  if (verbose) {
    PetscCall(NewtonLocate(n, place));
    ProgressNote("  linear residual %.3f  step length %.2f  unsteady residual %.2f  largest: %s",
                 outcome.reduction, outcome.length, outcome.mismatch, place);
  }
  n->cfl = fmin(n->cfl * CflFactor(outcome), 1e12);
  return 0;
}

static PetscErrorCode NewtonEvaluate(Newton *n)
{
  PetscCall(SystemResidual(n->system, n->state, n->residual));
  PetscCall(VecNorm(n->residual, NORM_2, &n->norm));
  n->risked = INFINITY;
  return 0;
}

/* First order, which forgives the guess its jumps, until the flow has found its way through the rows. */
static PetscErrorCode NewtonSettle(Newton *n)
{
  Physics *physics = ProblemPhysics(n->system->problem);
  const Physics wanted = *physics;

  physics->second_order = physics->settled = 0;
  PetscCall(NewtonEvaluate(n));
  const double start = n->norm;

  while (n->norm > 0.03 * start && n->iterations < PetscMin(SETTLING_STEPS, n->max_iterations / 2))
    PetscCall(NewtonStep(n));
  *physics = wanted;
  n->cfl = fmin(n->cfl, 100);
  return 0;
}

/* Returns why it stopped short, or NULL. */
static PetscErrorCode NewtonIterate(Newton *n, const char **reason)
{
  double mark = INFINITY;

  PetscCall(NewtonEvaluate(n));
  n->best_norm = INFINITY;
  for (*reason = NULL; !*reason; n->since_progress++) {
    if (n->norm < n->best_norm) {
      n->best_norm = n->norm;
      PetscCall(VecCopy(n->state, n->best));
    }
    if (n->norm < 0.7 * mark) mark = n->norm, n->since_progress = 0;
    if (n->norm <= n->target) break;
    if (n->iterations >= n->max_iterations) *reason = "solver.max_iterations was reached";
    else if (n->since_progress > 1 && n->best_norm < 1e-11 * n->cold_norm) *reason = "round-off was reached";
    else if (n->since_progress > 100) *reason = "the residual stalled";
    else if (n->cfl < 1e-4 || !isfinite(n->norm)) *reason = "no step lowers the residual";
    else PetscCall(NewtonStep(n));
  }
  if (isfinite(n->best_norm)) PetscCall(VecCopy(n->best, n->state));
  PetscCall(NewtonEvaluate(n));
  return 0;
}

/* Measures the cold start's residual even for a warm start, so that both aim at the same target. */
static PetscErrorCode NewtonStart(Newton *n, Start start)
{
  Problem *p = n->system->problem;

  PetscCall(SystemToVector(n->system, AS_STATE, p->state->value, n->best));
  PetscCall(ProblemGuess(p));
  PetscCall(SystemToVector(n->system, AS_STATE, p->state->value, n->state));
  PetscCall(NewtonEvaluate(n));
  n->cold_norm =
      fmax(n->norm, 1e-4 * sqrt(MeshWhole(p->mesh).ncells)); /* the guess for an empty duct can be exact */
  n->target = CaseReal(p->root, "solver.tolerance") * n->cold_norm;
  n->max_iterations = CaseInt(p->root, "solver.max_iterations");
  n->cfl = start == START_WARM ? 1e4 : start == START_INTERPOLATED ? 30 : 5;
  if (start != START_COLD) PetscCall(VecCopy(n->best, n->state));
  else PetscCall(NewtonSettle(n));
  return 0;
}

PetscErrorCode NewtonSolve(Problem *p, Start start, Convergence *c)
{
  Newton n = {0};
  Vec *const vectors[] = {&n.state, &n.residual, &n.change, &n.inertia, &n.trial, &n.trial_residual, &n.best};
  char place[MESH_PLACE_SIZE + 32];
  const char *reason = NULL;

  PetscCall(SystemCreate(p, false, KRYLOV_ITERATIONS, &n.system));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(vectors); i++)
    PetscCall(MatCreateVecs(n.system->approximate, vectors[i], NULL));
  PetscCall(NewtonStart(&n, start));
  PetscCall(NewtonIterate(&n, &reason));
  PetscCall(GraphSweep(p->graph, STAGE_FUNCTIONS, MODE_VALUE));
  *c = (Convergence){.converged = !reason,
                     .drop = log10(n.cold_norm / n.norm),
                     .iterations = n.iterations,
                     .linear_iterations = n.linear_iterations};
  if (reason) {
    PetscCall(NewtonLocate(&n, place));
    (void)snprintf(c->trouble, sizeof c->trouble, "%s; the largest residual is of %s", reason, place);
  }
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(vectors); i++) PetscCall(VecDestroy(vectors[i]));
  PetscCall(SystemDestroy(&n.system));
  return 0;
}
