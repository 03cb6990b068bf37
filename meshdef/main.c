#include "core/boundary.h"
#include "core/meshdata.h"
#include "core/meshpart.h"
#include "core/program.h"
#include "core/quality.h"
#include "meshdef/deform.h"
#include "meshdef/maps.h"

static const ProgramOption options[] = {
    {"--mesh", "-m", "FILE", "the baseline mesh"},
    {"--displacement", NULL, "FILE", "the same mesh with the vectors Design/Displacement at its nodes"},
    {"--elasticity", NULL, NULL,
     "move the inner nodes by linear elasticity, in place of inverse-distance weights"},
    {"--tangent", NULL, NULL,
     "carry the displacement file's Direction1/dWall, ... from the walls to all nodes"},
    {"--transpose", NULL, NULL, "carry sensitivities from all nodes back to the walls"},
    {"--sensitivity", NULL, "FILE", "for that: what bladerow-adjoint wrote, on the deformed mesh"},
    {"--output", "-o", "FILE", "where to write the deformed mesh, or the sensitivities with their wall maps"},
    {"--summary", NULL, "FILE", "where to write the mesh's quality as JSON"},
    {0}};

typedef struct {
  Pool pool;
  Mesh *mesh, *given; /* the baseline; the displacement, or NULL */
  Deformation *deformation;
  Point *x; /* deformed */
} Job;

static PetscErrorCode Deform(Job *job, const char *path)
{
  Point *wall;

  PetscCall(PoolNew(&job->pool, job->mesh->nnodes, &wall));
  PetscCall(MeshReadLike(job->mesh, path, &job->given));
  PetscCall(MeshGetNodeVectors(job->given, path, "Design", "Displacement", wall));
  PetscCall(DeformationApply(job->deformation, wall, job->x));
  return 0;
}

static PetscErrorCode Tangent(Job *job, const char *path, const char *output)
{
  Point *dWall, *dX;

  PetscCall(PoolNew(&job->pool, job->mesh->nnodes, &dWall));
  PetscCall(PoolNew(&job->pool, job->mesh->nnodes, &dX));
  for (int k = 1; k == 1 || MeshFindField(job->given, SetNumbered("Direction", k).text, "dWallX"); k++) {
    const SetName set = SetNumbered("Direction", k);

    PetscCall(MeshGetNodeVectors(job->given, path, set.text, "dWall", dWall));
    PetscCall(DeformationTangent(job->deformation, job->x, dWall, dX));
    PetscCall(MeshAddNodeVectors(job->given, set.text, "dX", dX));
  }
  PetscCall(MeshWrite(job->given, output));
  return 0;
}

/* The sensitivities come with the deformed mesh, so the displacement is not needed. */
static PetscErrorCode Transpose(Job *job, const char *path, const char *output)
{

  Point *dIdX, *dIdWall;
  Mesh *result;

  PetscCall(MeshReadLike(job->mesh, path, &result));
  PetscCall(PetscArraycpy(job->x, result->x, result->nnodes));
  PetscCall(PoolNew(&job->pool, result->nnodes, &dIdX));
  PetscCall(PoolNew(&job->pool, result->nnodes, &dIdWall));
  for (int k = 1; k == 1 || MeshFindField(result, SetNumbered("Sensitivity", k).text, "dIdXX"); k++) {
    const SetName set = SetNumbered("Sensitivity", k);

    PetscCall(MeshGetNodeVectors(result, path, set.text, "dIdX", dIdX));
    PetscCall(DeformationTranspose(job->deformation, job->x, dIdX, dIdWall));
    PetscCall(MeshAddNodeVectors(result, set.text, "dIdWall", dIdWall));
    PetscCall(MapsAdd(job->mesh, DeformationFrames(job->deformation), dIdWall, set.text, result));
  }
  PetscCall(MeshWrite(result, output));
  PetscCall(MeshDestroy(&result));
  return 0;
}

static PetscErrorCode WriteDeformed(Job *job, const char *output)
{
  PetscCall(MeshCheckCells(job->mesh, "move the walls less"));
  PetscCall(BoundaryKeepChanges(job->given, job->mesh));
  PetscCall(MeshWrite(job->mesh, output));
  return 0;
}

static PetscErrorCode Run(const Arguments *arguments)
{
  const bool transpose = ArgumentsValue(arguments, "--transpose"),
             tangent = ArgumentsValue(arguments, "--tangent");
  const char *input, *output, *other;
  Job job = {0};

  CheckInput(!transpose || !tangent, "--tangent does not go with --transpose; remove one");
  CheckInput(!ArgumentsWord(arguments, 0), "unexpected '%s'; see --help", ArgumentsWord(arguments, 0));
  PetscCall(ArgumentsRequire(arguments, "--mesh", &input));
  PetscCall(ArgumentsRequire(arguments, "--output", &output));
  PetscCall(ArgumentsRequire(arguments, transpose ? "--sensitivity" : "--displacement", &other));
  PetscCall(MeshReadPart(PETSC_COMM_WORLD, input, &job.mesh));
  PetscCall(MeshClearData(job.mesh));
  PetscCall(
      DeformationCreate(&job.pool, job.mesh, ArgumentsValue(arguments, "--elasticity"), &job.deformation));
  PetscCall(PoolNew(&job.pool, job.mesh->nnodes, &job.x));
  PetscCall(transpose ? Transpose(&job, other, output) : Deform(&job, other));
  if (tangent) PetscCall(Tangent(&job, other, output));
  PetscCall(PetscArraycpy(job.mesh->x, job.x, job.mesh->nnodes));
  if (!transpose && !tangent) PetscCall(WriteDeformed(&job, output));
  PetscCall(MeshReportQuality(job.mesh, !transpose && !tangent, ArgumentsValue(arguments, "--summary")));
  PetscCall(DeformationDestroy(&job.deformation));
  PetscCall(MeshDestroy(&job.given));
  PetscCall(PoolEmpty(&job.pool));
  PetscCall(MeshDestroy(&job.mesh));
  return 0;
}

int main(int argc, char **argv)
{
  Program program = {
      .name = "bladerow-meshdef",
      .usage = "--mesh FILE --displacement FILE --output FILE [options] [-- PETSc options]",
      .purpose = "Deforms a mesh to follow its walls, and refuses to invert a cell. Transposed, turns "
                 "derivatives to all nodes into derivatives to the walls. Runs under mpirun too.",
      .options = options,
      .run = Run,
      .examples = "  bladerow-meshdef -m mesh.cgns --displacement design.cgns -o deformed.cgns\n"
                  "  bladerow-meshdef --transpose -m mesh.cgns --sensitivity adjoint.cgns -o walls.cgns\n"};

  /* Only several ranks, and elasticity, are worth the time that MPI takes to start. */
  program.parallel = getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_RANK");
  for (int i = 1; i < argc; i++) program.parallel |= !strcmp(argv[i], "--elasticity");
  return ProgramMain(&program, argc, argv);
}
