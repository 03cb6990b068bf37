#include "tools/roofline.h"
#include "core/pool.h"
#include "core/progress.h"

double RooflineBandwidth(void)
{
  const size_t count = ((size_t)512 << 20) / sizeof(Vector), quarter = count / 4;
  Vector *v = aligned_alloc(64, count * sizeof *v);
  double best = INFINITY;

  if (!v) return NAN;
  PreferHugePages(v, count * sizeof *v);
  memset(v, 0, count * sizeof *v);
  for (int run = 0; run < 10; run++) {
    const double start = ProgressClock();

    for (size_t i = 0; i < quarter; i++) v[i] += v[i + quarter] * v[i + 2 * quarter] + v[i + 3 * quarter];
    __asm__ volatile("" : : "r"(v) : "memory");
    best = fmin(best, ProgressClock() - start);
  }
  free(v);
  return 5.0 * (double)(quarter * sizeof *v) / best;
}

double RooflinePeak(void)
{
  enum { CHAINS = 12, ROUNDS = 2000000 };
  static volatile double factor = 0.999;
  static volatile Vector sink;
  double best = INFINITY;

  for (int run = 0; run < 10; run++) {
    const double start = ProgressClock(), a = factor;
    Vector v[CHAINS];

    for (int k = 0; k < CHAINS; k++) v[k] = sink + (double)k;
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 12
      for (int k = 0; k < CHAINS; k++) v[k] = v[k] * a + a;
    for (int k = 0; k < CHAINS; k++) sink = v[k];
    best = fmin(best, ProgressClock() - start);
  }
  return 2.0 * LANES * CHAINS * ROUNDS / best;
}

/* By an earlier argument, or by the pass that this one is fused with. */
static bool FieldIsCounted(const Step *step, int argument)
{
  for (int i = 0; i < KERNEL_MAX_ARGUMENTS; i++)
    if ((i < argument && step->field[i] == step->field[argument]) ||
        (step->fused && step->previous->field[i] == step->field[argument]))
      return true;
  return false;
}

/* How often a row moves. An output of a value or a tangent, and an input's dual in reverse, are added to. */
static int Moves(Role role, Mode mode)
{
  if (role == ROLE_OUTPUT) return mode == MODE_REVERSE ? 1 : 2;
  return role != ROLE_VARYING || mode == MODE_VALUE ? 1 : mode == MODE_TANGENT ? 2 : 3;
}

Work RooflineWork(const Graph *graph, Mode mode)
{
  Work work = {0};

  for (const Step *step = GraphFirstStep(graph); step; step = step->next) {
    if (step->stage != STAGE_RESIDUAL || !step->kernel) continue;
    work.operations += (double)step->count * step->kernel->operations[mode];
    for (int i = 0; i < step->kernel->narguments; i++) {
      const Field *field = step->field[i];

      if (!FieldIsCounted(step, i))
        work.bytes += 8.0 * PetscMin(step->count, field->count) * field->stride *
                      Moves(step->kernel->argument[i].role, mode);
    }
  }
  return work;
}
