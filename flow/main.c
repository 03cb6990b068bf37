#include "core/boundary.h"
#include "core/files.h"
#include "core/progress.h"
#include "flow/report.h"
#include "flow/setup.h"
#include "flow/solution.h"
#include "flow/tables.h"
#include "flow/transfer.h"

static const ProgramOption options[] = {
    {"--mesh", "-m", "FILE", "the mesh, from bladerow-geom or bladerow-meshdef"},
    {"--output", "-o", "FILE", "where to write the mesh with its flow"},
    {"--restart", NULL, "FILE",
     "start from this flow, on the same mesh, a deformed copy or another mesh of the same machine"},
    {"--summary", NULL, "FILE", "where to write the results as JSON"},
    {"--profiles", NULL, "FILE", "where to write the spanwise profiles at the rows' ends, as CSV"},
    {"--loading", NULL, "FILE", "where to write the loading of the blades, as CSV"},
    {"--inlet", NULL, "FILE",
     "where to write the inlet's faces and their values, as CSV that inlet.table reads"},
    {"--set", NULL, "KEY=VALUE", "change a value of the case; repeatable"},
    {0}};

static PetscErrorCode Restart(Problem *problem, const char *path, Start *start)
{
  const MeshExtent own = MeshWhole(problem->mesh);
  MeshExtent given;
  Mesh *old;

  PetscCall(MeshReadExtent(path, &given));
  *start = given.ncells == own.ncells && given.nnodes == own.nnodes ? START_WARM : START_INTERPOLATED;
  if (*start == START_INTERPOLATED) return TransferFlow(problem, path);
  PetscCall(MeshReadLike(problem->mesh, path, &old));
  PetscCall(SolutionLoadFlow(problem, old, path));
  PetscCall(MeshDestroy(&old));
  return 0;
}

static PetscErrorCode WriteSummary(const Problem *problem, const Convergence *convergence, double seconds,
                                   const char *path)
{
  json_t *summary;

  PetscCall(ReportSummary(problem, convergence, &summary));
  json_object_set_new(summary, "seconds", json_real(seconds));
  if (ProblemIsRoot(problem)) PetscCall(FileWriteJson(path, summary));
  json_decref(summary);
  return 0;
}

static PetscErrorCode WriteResults(const Problem *problem, Mesh *mesh, const SurfaceValues surface[],
                                   const Arguments *arguments)
{
  const char *profiles = ArgumentsValue(arguments, "--profiles"),
             *loading = ArgumentsValue(arguments, "--loading");

  PetscCall(SurfaceStore(mesh, surface));
  PetscCall(MeshWrite(mesh, ArgumentsValue(arguments, "--output")));
  if (!ProblemIsRoot(problem)) return 0;
  if (profiles) PetscCall(TableWriteProfiles(problem, profiles));
  if (loading) PetscCall(TableWriteLoading(problem, surface, loading));
  return 0;
}

static PetscErrorCode Run(const Arguments *arguments)
{
  const char *restart = ArgumentsValue(arguments, "--restart"),
             *summary = ArgumentsValue(arguments, "--summary"), *input, *output;
  const double start = ProgressClock();
  Start from = START_COLD;
  Convergence convergence;
  SurfaceValues *surface;
  Problem *problem;
  Case *loaded;
  Mesh *mesh;

  CheckInput(ArgumentsWord(arguments, 0) && !ArgumentsWord(arguments, 1), "give one case file; see --help");
  PetscCall(ArgumentsRequire(arguments, "--mesh", &input));
  PetscCall(ArgumentsRequire(arguments, "--output", &output));
  PetscCall(CaseLoadWithArguments(ArgumentsWord(arguments, 0), arguments, &loaded));
  PetscCall(MeshReadPart(PETSC_COMM_WORLD, input, &mesh));
  PetscCall(BoundaryKeepChanges(mesh, mesh));
  PetscCall(ProblemCreate(mesh, CaseRoot(loaded), &problem));
  GraphFreezeGeometry(problem->graph);
  PetscCall(restart ? Restart(problem, restart, &from) : SetupCheck(problem));
  PetscCall(NewtonSolve(problem, from, &convergence));
  PetscCall(SolutionStoreFlow(problem, mesh));
  PetscCall(SurfaceGather(problem, &surface));
  PetscCall(WriteResults(problem, mesh, surface, arguments));
  PetscCall(PetscFree(surface));
  if (ArgumentsValue(arguments, "--inlet"))
    PetscCall(TableWriteInlet(problem, ArgumentsValue(arguments, "--inlet")));
  PetscCall(ReportPrint(problem, &convergence));
  (void)fflush(stdout);
  if (summary) PetscCall(WriteSummary(problem, &convergence, ProgressClock() - start, summary));
  PetscCall(ProblemDestroy(&problem));
  PetscCall(MeshDestroy(&mesh));
  PetscCall(CaseDestroy(&loaded));
  PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
  CheckResult(convergence.converged, "the flow did not converge: %s", convergence.trouble);
  return 0;
}

int main(int argc, char **argv)
{
  static const Program program = {
      .name = "bladerow-flow",
      .usage = "CASE --mesh FILE --output FILE [options] [-- PETSc options]",
      .purpose = "Solves the steady flow through all rows of a mesh and prints their performance. Runs under "
                 "mpirun too.",
      .options = options,
      .parallel = true,
      .run = Run,
      .examples =
          "  bladerow-flow stage.yaml -m mesh.cgns -o flow.cgns --profiles profiles.csv\n"
          "  mpirun -n 4 bladerow-flow stage.yaml -m fine.cgns --restart flow.cgns -o fine_flow.cgns\n"};

  return ProgramMain(&program, argc, argv);
}
