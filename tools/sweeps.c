/* Times the sweeps of the graph and the preconditioner on a stored flow, for make bench. */
#include "core/progress.h"
#include "flow/block_ilu.h"
#include "flow/solution.h"
#include "flow/system.h"
#include "tools/roofline.h"

typedef enum { RESIDUAL, TANGENT, REVERSE, ASSEMBLE, PRECONDITION, TASKS } Task;

static PetscErrorCode Perform(Task task, System *forward, System *backward, Vec state, Vec x, Vec y)
{
  PC pc;

  PetscCall(KSPGetPC(forward->ksp, &pc));
  if (task == RESIDUAL) PetscCall(SystemResidual(forward, state, y));
  if (task == TANGENT) PetscCall(MatMult(forward->exact, x, y));
  if (task == REVERSE) PetscCall(MatMult(backward->exact, x, y));
  if (task == ASSEMBLE) PetscCall(SystemAssemble(forward));
  if (task == ASSEMBLE) PetscCall(PCSetUp(pc));
  if (task == PRECONDITION) PetscCall(PCApply(pc, x, y));
  return 0;
}

/* The residual's kernels alone, without the zeroing, copies and halos between them. They run from last to
   first, so that none reads what another has just added to. */
static PetscErrorCode TimeKernels(Problem *problem, double *best)
{
  KernelArgument arguments[KERNEL_MAX_ARGUMENTS];
  const Step *last = GraphFirstStep(problem->graph);

  while (last->next) last = last->next;
  *best = INFINITY;
  for (int run = 0; run < 20; run++) {
    PetscCall(GraphSweep(problem->graph, STAGE_RESIDUAL, MODE_VALUE));
    const double start = ProgressClock();

    for (const Step *step = last; step; step = step->previous) {
      if (step->stage != STAGE_RESIDUAL || !step->kernel || !step->kernel->run[MODE_VALUE]) continue;
      StepArguments(step, arguments);
      step->kernel->run[MODE_VALUE](arguments, step->count);
    }
    *best = fmin(*best, ProgressClock() - start);
  }
  return 0;
}

/* A cell's bytes and operations. A number of the factors is two bytes, a multiplication and an addition. */
static PetscErrorCode PrintWork(const System *s)
{
  static const char *const names[] = {"residual", "tangent", "reverse"};
  const double cells = s->problem->domain->nowned;
  PC pc;

  for (Mode mode = MODE_VALUE; mode <= MODE_REVERSE; mode++) {
    const Work work = RooflineWork(s->problem->graph, mode);

    printf(", \"%s bytes\": %.0f, \"%s operations\": %.0f", names[mode], work.bytes / cells, names[mode],
           work.operations / cells);
  }
  PetscCall(KSPGetPC(s->ksp, &pc));
  const double numbers = (double)BlockIluSize(pc) / cells, vectors = 3 * 8 * s->problem->nequations + 4 * 32;

  printf(", \"precondition bytes\": %.0f, \"precondition operations\": %.0f", 2 * numbers + vectors,
         2 * numbers);
  printf(", \"bandwidth\": %.4g, \"peak\": %.4g", RooflineBandwidth(), RooflinePeak());
  return 0;
}

/* The best of many runs, in nanoseconds a cell, as one line of JSON. */
static PetscErrorCode Measure(Problem *problem)
{
  static const char *const names[TASKS] = {"residual", "tangent", "reverse", "assemble", "precondition"};
  System *forward, *backward;
  Vec state, x, y;
  double kernels;

  PetscCall(SystemCreate(problem, false, 1, &forward));
  PetscCall(SystemCreate(problem, true, 1, &backward));
  PetscCall(MatCreateVecs(forward->approximate, &x, &y));
  PetscCall(VecDuplicate(x, &state));
  PetscCall(VecSetRandom(x, NULL));
  PetscCall(SystemToVector(forward, AS_STATE, problem->state->value, state));
  SystemSetCfl(forward, 100);
  printf("{\"lanes\": %d", LANES);
  for (Task task = RESIDUAL; task < TASKS; task++) {
    double best = INFINITY;

    for (const double begun = ProgressClock(); ProgressClock() < begun + 1;) {
      const double start = ProgressClock();

      PetscCall(Perform(task, forward, backward, state, x, y));
      best = fmin(best, ProgressClock() - start);
    }
    printf(", \"%s\": %.1f", names[task], 1e9 * best / problem->domain->nowned);
  }
  PetscCall(PrintWork(forward));
  PetscCall(TimeKernels(problem, &kernels));
  printf(", \"kernels\": %.1f}\n", 1e9 * kernels / problem->domain->nowned);
  PetscCall(VecDestroy(&state));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&y));
  PetscCall(SystemDestroy(&forward));
  PetscCall(SystemDestroy(&backward));
  return 0;
}

static PetscErrorCode Run(const Arguments *arguments)
{
  const char *flow = ArgumentsWord(arguments, 1);
  Problem *problem;
  Case *loaded;
  Mesh *mesh;

  CheckInput(flow, "give a case and its flow.cgns");
  PetscCall(CaseLoadWithArguments(ArgumentsWord(arguments, 0), arguments, &loaded));
  PetscCall(MeshRead(flow, &mesh));
  PetscCall(ProblemCreate(mesh, CaseRoot(loaded), &problem));
  PetscCall(SolutionLoadFlow(problem, mesh, flow));
  PetscCall(Measure(problem));
  PetscCall(ProblemDestroy(&problem));
  PetscCall(MeshDestroy(&mesh));
  PetscCall(CaseDestroy(&loaded));
  return 0;
}

int main(int argc, char **argv)
{
  static const ProgramOption options[] = {{"--set", NULL, "KEY=VALUE", "change a value of the case"}, {0}};
  static const Program program = {.name = "sweeps",
                                  .usage = "CASE FLOW",
                                  .purpose = "Times the solver's inner loops.",
                                  .options = options,
                                  .parallel = true,
                                  .run = Run};

  return ProgramMain(&program, argc, argv);
}
