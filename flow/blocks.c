/* Assembles the Jacobian blocks of the graph's BLOCK_KERNELs into the matrix that preconditions. */
#include "flow/system.h"
#include "generated/kernels.h"

enum { MAX_CELLS = 2, MAX_SIDE = MAX_CELLS * MAX_EQUATIONS };

PetscErrorCode SystemPreallocate(System *s)
{
  const Domain *d = s->problem->domain;
  const int n = s->problem->nequations;
  PetscInt *near, *far, first = 0;

  PetscCallMPI(MPI_Exscan(&d->nowned, &first, 1, MPIU_INT, MPI_SUM, d->comm));
  PetscCall(PetscCalloc2(d->nowned, &near, d->nowned, &far));
  for (PetscInt f = 0; f < d->interior.count; f++) {
    const PetscInt cell[2] = {d->left[f], d->right[f]};

    for (int k = 0; k < 2; k++) {
      const PetscInt other = d->number[cell[1 - k]];

      if (cell[k] < d->nowned) (other >= first && other < first + d->nowned ? near : far)[cell[k]]++;
    }
  }
  for (PetscInt c = 0; c < d->nowned; c++)
    near[c] = PetscMin(near[c] + 1, d->nowned),
    far[c] = PetscMin(far[c], MeshWhole(d->mesh).ncells - d->nowned);
  PetscCall(MatCreateBAIJ(d->comm, n, n * d->nowned, n * d->nowned, PETSC_DETERMINE, PETSC_DETERMINE, 0, near,
                          0, far, &s->approximate));
  PetscCall(MatSetOption(s->approximate, MAT_ROW_ORIENTED, s->transposed ? PETSC_TRUE : PETSC_FALSE));
  PetscCall(PetscFree2(near, far));
  return 0;
}

/* A halo cell's velocity is its owner's, turned; so a derivative to the owner's is the derivative turned
 * back. */
static void TurnColumns(const Domain *d, PetscInt cell, int n, double block[])
{
  for (double *u = block + n; u < block + 2 * (ptrdiff_t)n; u++) {
    const Point turned =
        MeshImageVector(d->mesh, d->row[cell], -d->image[cell], (Point){u[0], u[n], u[2 * (ptrdiff_t)n]});

    u[0] = turned.x, u[n] = turned.y, u[2 * (ptrdiff_t)n] = turned.z;
  }
}

/* One block by columns, scaled, from one lane of a kernel's result. */
static inline void BlockExtract(int n, const double scale[], double size, const Vector *from,
                                ptrdiff_t column_step, int lane, double block[])
{
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      block[j * n + i] = size * scale[j * n + i] * ((const double *)&from[j * column_step + i])[lane];
}

/* A BLOCK_KERNEL ends with the states of its one or two cells, then their residuals. */
static PetscErrorCode AssembleStep(System *s, const Step *step, const double scale[])
{
  const Domain *d = s->problem->domain;
  const int n = s->problem->nequations, last = step->kernel->narguments - 1;
  const int ncells = step->kernel->argument[last - 1].role == ROLE_OUTPUT ? 2 : 1;
  const ptrdiff_t height = (ptrdiff_t)ncells * MAX_EQUATIONS;
  const int *const *cells = &step->index[last + 1 - ncells];
  const bool source = !strcmp(step->kernel->name, kernel_CellBlocks->name);
  KernelArgument arguments[KERNEL_MAX_ARGUMENTS];
  Vector blocks[MAX_SIDE * MAX_SIDE] = {0};
  double block[MAX_EQUATIONS * MAX_EQUATIONS];

  StepArguments(step, arguments);
  for (PetscInt item = 0; item < step->count; item++) {
    if (item % LANES == 0) step->kernel->blocks(arguments, item, blocks);
    for (ptrdiff_t pair = 0; pair < (ptrdiff_t)ncells * ncells; pair++) {
      const PetscInt row = cells[pair / ncells][item], column = cells[pair % ncells][item];

      if (row >= d->nowned) continue;
      BlockExtract(n, scale, 1 / s->section[row],
                   blocks + (pair % ncells * height + pair / ncells) * MAX_EQUATIONS, height, item % LANES,
                   block);
      if (d->image[column]) TurnColumns(d, column, n, block);
      /* Net production of turbulence would take the diagonal below zero and the factorisation with it. */
      for (int k = MEAN_EQUATIONS; source && k < n; k++) block[k * n + k] = fmax(block[k * n + k], 0);
      PetscCall(MatSetValuesBlocked(s->approximate, 1, &d->number[s->transposed ? column : row], 1,
                                    &d->number[s->transposed ? row : column], block, ADD_VALUES));
    }
  }
  return 0;
}

PetscErrorCode SystemAssemble(System *s)
{
  const int n = s->problem->nequations;
  double scale[MAX_EQUATIONS * MAX_EQUATIONS] = {0};

  for (int k = 0; k < n * n; k++) scale[k] = s->unknown[k / n] / s->equation[k % n];
  PetscCall(MatZeroEntries(s->approximate));
  for (const Step *step = GraphFirstStep(s->problem->graph); step; step = step->next)
    if (step->stage == STAGE_BLOCKS) PetscCall(AssembleStep(s, step, scale));
  PetscCall(MatAssemblyBegin(s->approximate, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(s->approximate, MAT_FINAL_ASSEMBLY));
  return 0;
}
