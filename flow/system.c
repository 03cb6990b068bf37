#include "flow/system.h"
#include "core/passage.h"
#include "flow/block_ilu.h"
#include "flow/packed_gmres.h"

enum { STRIDE = KERNEL_STRIDE(MAX_EQUATIONS) };

/* SI value = scale[k] * section^power * vector entry. */
static int Scaling(const System *s, Meaning meaning, double scale[])
{
  const bool residual = meaning == AS_RESIDUAL || meaning == AS_RESIDUAL_ADJOINT,
             adjoint = meaning >= AS_STATE_ADJOINT;

  for (int k = 0; k < MAX_EQUATIONS; k++) {
    scale[k] = residual ? s->equation[k] : s->unknown[k];
    if (adjoint) scale[k] = 1 / scale[k];
  }
  return residual * (adjoint ? -1 : 1);
}

static inline double SectionPower(const System *s, PetscInt cell, int power)
{
  if (!power) return 1;
  return power > 0 ? s->section[cell] : 1 / s->section[cell];
}

PetscErrorCode SystemToField(const System *s, Meaning meaning, Vec from, double to[])
{
  const int n = s->problem->nequations;
  double scale[MAX_EQUATIONS];
  const int power = Scaling(s, meaning, scale);
  const double *v;

  PetscCall(VecGetArrayRead(from, &v));
  for (PetscInt c = 0; c < s->problem->domain->nowned; c++) {
    const double size = SectionPower(s, c, power);

    for (int k = 0; k < n; k++) to[(size_t)c * STRIDE + k] = size * scale[k] * v[(size_t)c * n + k];
  }
  PetscCall(VecRestoreArrayRead(from, &v));
  return 0;
}

PetscErrorCode SystemToVector(const System *s, Meaning meaning, const double from[], Vec to)
{
  const int n = s->problem->nequations;
  double scale[MAX_EQUATIONS], *v;
  const int power = Scaling(s, meaning, scale);

  for (int k = 0; k < MAX_EQUATIONS; k++) scale[k] = 1 / scale[k];
  PetscCall(VecGetArrayWrite(to, &v));
  for (PetscInt c = 0; c < s->problem->domain->nowned; c++) {
    const double size = SectionPower(s, c, -power);

    for (int k = 0; k < n; k++) v[(size_t)c * n + k] = size * scale[k] * from[(size_t)c * STRIDE + k];
  }
  PetscCall(VecRestoreArrayWrite(to, &v));
  return 0;
}

PetscErrorCode SystemResidual(System *s, Vec state, Vec residual)
{
  PetscCall(SystemToField(s, AS_STATE, state, s->problem->state->value));
  PetscCall(GraphSweep(s->problem->graph, STAGE_RESIDUAL, MODE_VALUE));
  PetscCall(SystemToVector(s, AS_RESIDUAL, s->problem->residual->value, residual));
  return 0;
}

void SystemSetCfl(System *s, double cfl)
{
  const Problem *p = s->problem;

  for (PetscInt c = 0; c < p->domain->nowned; c++)
    FieldValue(Scalar, p->rate, c)->value =
        s->stride[c] * ProblemPhysics(p)->reference.speed / fmin(cfl, s->pace[c]);
}

PetscErrorCode SystemTimeTerm(System *s, Vec change, Vec product)
{
  const Problem *p = s->problem;

  PetscCall(SystemToField(s, AS_STATE, change, p->state->dual));
  PetscCall(GraphSweep(p->graph, STAGE_TIME, MODE_TANGENT));
  PetscCall(SystemToVector(s, AS_RESIDUAL, p->content->dual, product));
  return 0;
}

static PetscErrorCode MultiplyTangent(Mat exact, Vec x, Vec y)
{
  System *s;

  PetscCall(MatShellGetContext(exact, &s));
  const Problem *p = s->problem;

  PetscCall(SystemToField(s, AS_STATE, x, p->state->dual));
  PetscCall(GraphSweep(p->graph, STAGE_RESIDUAL, MODE_TANGENT));
  PetscCall(GraphSweep(p->graph, STAGE_TIME, MODE_TANGENT));
  for (size_t i = 0; i < (size_t)p->domain->nowned * STRIDE; i++) p->residual->dual[i] += p->content->dual[i];
  PetscCall(SystemToVector(s, AS_RESIDUAL, p->residual->dual, y));
  return 0;
}

/* Of the steady Jacobian: the adjoint has a time term only in its preconditioner. */
static PetscErrorCode MultiplyReverse(Mat exact, Vec x, Vec y)
{
  System *s;

  PetscCall(MatShellGetContext(exact, &s));
  const Problem *p = s->problem;

  GraphZeroDuals(p->graph, STAGE_INPUT, false);
  GraphZeroDuals(p->graph, STAGE_RESIDUAL, false);
  PetscCall(SystemToField(s, AS_RESIDUAL_ADJOINT, x, p->residual->dual));
  PetscCall(GraphSweep(p->graph, STAGE_RESIDUAL, MODE_REVERSE));
  PetscCall(SystemToVector(s, AS_STATE_ADJOINT, p->state->dual, y));
  return 0;
}

/* Both lie between a cell's smallest and largest face. For time steps, the largest would be too short for a
   wall layer to develop, and the smallest too long for a cold start. For the residual's norm, the smallest
   would let a few needles outweigh the rest. */
static PetscErrorCode SystemMeasureCells(System *s)
{
  const Problem *p = s->problem;
  const Domain *d = p->domain;

  double *least, *most;

  PetscCall(PetscMalloc3(d->nowned, &s->section, d->nowned, &s->stride, d->nowned, &s->pace));
  PetscCall(PetscCalloc2(d->ncells + 1, &least, d->ncells + 1, &most));
  for (PetscInt f = 0; f < d->walls.first + d->walls.count; f++) {
    const double area = f < d->interior.count ? FieldValue(Face, p->face, f)->area
                                              : FieldValue(Boundary, p->boundary, f - d->open.first)->area;
    const PetscInt cell[2] = {d->left[f], d->right[f]};

    for (int k = 0; k < 2; k++) {
      least[cell[k]] = most[cell[k]] > 0 ? fmin(least[cell[k]], area) : area;
      most[cell[k]] = fmax(most[cell[k]], area);
    }
  }
  for (PetscInt c = 0; c < d->nowned; c++) {
    s->section[c] = least[c] * pow(most[c] / least[c], 0.75);
    s->stride[c] = least[c] * pow(most[c] / least[c], 0.4);
    s->pace[c] = INFINITY;
  }
  PetscCall(PetscFree2(least, most));
  return 0;
}

static void SystemChooseUnits(System *s)
{
  const Physics *physics = ProblemPhysics(s->problem);
  const Reference r = physics->reference;
  const State total = {.rho = r.rho, .p = r.p};
  const Thermo t = ThermoOf(physics->gas, total);
  const double mass = r.rho * r.speed, push = mass * r.speed,
               energy = mass * t.sound_squared / (GasIsLiquid(physics->gas) ? 1 : t.gruneisen);
  const double eddies = s->problem->model == MODEL_SA
                            ? fmax(1000 * KinematicViscosity(physics->gas, total), 1e-3 * r.speed * r.length)
                            : 0.01 * Square(r.speed);
  const double frequency = 100;
  const double unknown[MAX_EQUATIONS] = {r.rho, r.speed, r.speed, r.speed, push, eddies, frequency};
  const double equation[MAX_EQUATIONS] = {mass, push, push, push, energy, mass * eddies, mass * frequency};

  memcpy(s->unknown, unknown, sizeof unknown);
  memcpy(s->equation, equation, sizeof equation);
}

/* Fill is cheap in 2D. The user's own choice stands until the solver is strengthened. */
static PetscErrorCode SystemChooseFill(const System *s, const char *option)
{
  char levels[16];
  PetscBool given;

  PetscCall(PetscOptionsHasName(NULL, NULL, option, &given));
  (void)snprintf(levels, sizeof levels, "%d",
                 MeshIsFlat(s->problem->mesh) || MeshIsPassage(s->problem->mesh) ? 5 + 2 * s->strength
                                                                                 : 1 + s->strength);
  if (!given || s->strength) PetscCall(PetscOptionsSetValue(NULL, option, levels));
  return 0;
}

/* Across a single cut, overlap saves no iterations and costs a copy of the matrix. The blocks' solvers are
   made on set-up, so their type can be chosen only through the options. */
static PetscErrorCode SystemCreateSolver(System *s)
{
  PetscMPIInt size;
  PetscBool given;
  PC pc;

  PetscCallMPI(MPI_Comm_size(s->problem->domain->comm, &size));
  PetscCall(BlockIluRegister());
  PetscCall(PackedGmresRegister());
  PetscCall(KSPCreate(s->problem->domain->comm, &s->ksp));
  PetscCall(KSPSetOperators(s->ksp, s->exact, s->approximate));
  PetscCall(KSPSetType(s->ksp, KSPPACKEDGMRES));
  PetscCall(KSPGMRESSetRestart(s->ksp, s->restart << s->strength));
  PetscCall(KSPSetPCSide(s->ksp, PC_RIGHT));
  PetscCall(KSPGetPC(s->ksp, &pc));
  PetscCall(PCSetType(pc, size > 2 ? PCASM : size > 1 ? PCBJACOBI : PCBLOCKILU));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-sub_pc_type", &given));
  if (size > 1 && !given) PetscCall(PetscOptionsSetValue(NULL, "-sub_pc_type", PCBLOCKILU));
  PetscCall(SystemChooseFill(s, size > 1 ? "-sub_pc_factor_levels" : "-pc_factor_levels"));
  PetscCall(KSPSetFromOptions(s->ksp));
  return 0;
}

PetscErrorCode SystemFreezeSolver(System *s)
{
  PetscBool self_contained;
  PC pc;

  PetscCall(KSPSetUp(s->ksp));
  PetscCall(KSPGetPC(s->ksp, &pc));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &self_contained, PCBLOCKILU, PCASM, ""));
  if (!self_contained) return 0;
  PetscCall(KSPSetReusePreconditioner(s->ksp, PETSC_TRUE));
  PetscCall(KSPSetOperators(s->ksp, s->exact, s->exact));
  PetscCall(MatDestroy(&s->approximate));
  return 0;
}

PetscErrorCode SystemStrengthen(System *s)
{
  s->strength++;
  PetscCall(KSPDestroy(&s->ksp));
  if (!s->approximate) PetscCall(SystemPreallocate(s));
  PetscCall(SystemCreateSolver(s));
  return 0;
}

PetscErrorCode SystemCreate(Problem *p, bool transposed, int restart, System **system)
{
  const PetscInt n = p->domain->nowned * p->nequations;
  System *s;

  PetscCall(PetscNew(&s));
  *s = (System){.problem = p, .transposed = transposed, .restart = restart};
  *system = s;
  SystemChooseUnits(s);
  PetscCall(SystemMeasureCells(s));
  PetscCall(MatCreateShell(p->domain->comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE, s, &s->exact));
  PetscCall(MatShellSetOperation(s->exact, MATOP_MULT,
                                 (void (*)(void))(transposed ? MultiplyReverse : MultiplyTangent)));
  PetscCall(SystemPreallocate(s));
  PetscCall(SystemCreateSolver(s));
  return 0;
}

PetscErrorCode SystemDestroySolver(System *s)
{
  PetscCall(KSPDestroy(&s->ksp));
  PetscCall(MatDestroy(&s->approximate));
  return 0;
}

PetscErrorCode SystemDestroy(System **system)
{
  System *s = *system;

  if (!s) return 0;
  PetscCall(SystemDestroySolver(s));
  PetscCall(MatDestroy(&s->exact));
  PetscCall(PetscFree3(s->section, s->stride, s->pace));
  PetscCall(PetscFree(*system));
  return 0;
}
