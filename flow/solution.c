#include "flow/solution.h"
#include "core/meshdata.h"

const char *const *SolutionStateNames(const Problem *p)
{
  static const char *const sa[] = {"Density",   "VelocityX", "VelocityY",
                                   "VelocityZ", "Pressure",  "TurbulentSANuTilde"};
  static const char *const k_omega[] = {"Density",
                                        "VelocityX",
                                        "VelocityY",
                                        "VelocityZ",
                                        "Pressure",
                                        "TurbulentEnergyKinetic",
                                        "LogTurbulentDissipationRate"};

  return p->model == MODEL_SA ? sa : k_omega;
}

/* Names are those of the CGNS standard, where it has one. */
typedef struct {
  double temperature, mach, total_pressure, total_temperature, entropy;
  Vec3 relative;
  double relative_mach, relative_total_pressure, viscosity, eddy_viscosity, distance;
} Derived;
static const char *const derived_names[] = {"Temperature",
                                            "Mach",
                                            "PressureStagnation",
                                            "TemperatureStagnation",
                                            "Entropy",
                                            "RotatingVelocityX",
                                            "RotatingVelocityY",
                                            "RotatingVelocityZ",
                                            "RotatingMach",
                                            "RotatingPressureStagnation",
                                            "ViscosityMolecular",
                                            "ViscosityEddy",
                                            "TurbulentDistance"};
enum { DERIVED = sizeof(Derived) / sizeof(double), DERIVED_INVISCID = DERIVED - 3 };

bool ProblemIsRoot(const Problem *p)
{
  return MeshIsOnRoot(p->mesh);
}

PetscErrorCode SolutionStore(const Problem *p, Mesh *mesh, const char *set, int count,
                             const char *const names[], const double values[], int stride)
{
  const Domain *d = p->domain;
  double *field;

  for (int k = 0; k < count; k++) {
    PetscCall(MeshAddField(mesh, set, AT_CELLS, names[k], &field));
    for (PetscInt c = 0; c < d->nowned; c++) field[d->cell[c]] = values[(size_t)c * stride + k];
  }
  return 0;
}

PetscErrorCode SolutionFind(const Problem *p, const Mesh *source, const char *path, const char *set,
                            const char *name, const double **values)
{
  const bool positive = !strcmp(name, "Density") || !strcmp(name, "Pressure");

  *values = MeshFindFieldAt(source, set, AT_CELLS, name);
  CheckInput(*values, "%s has no field %s/%s; give a flow.cgns of the same model", path, set, name);
  PetscInt good = 0;

  while (good < source->ncells && isfinite((*values)[good]) && (!positive || (*values)[good] > 0)) good++;
  double spoilt = good < source->ncells ? MeshCellNumber(source, good) + 1.0 : INFINITY;

  PetscCall(MeshReduce(p->mesh, MPI_MIN, 1, &spoilt));
  CheckInput(isinf(spoilt), "%s: %s/%s is not finite%s in cell %.0f; solve again", path, set, name,
             positive ? " and positive" : "", spoilt);
  return 0;
}

PetscErrorCode SolutionLoad(const Problem *p, const Mesh *source, const char *path, const char *set,
                            int count, const char *const names[], double values[], int stride)
{
  const Domain *d = p->domain;

  for (int k = 0; k < count; k++) {
    const double *field;

    PetscCall(SolutionFind(p, source, path, set, names[k], &field));
    for (PetscInt c = 0; c < d->nowned; c++) values[(size_t)c * stride + k] = field[d->cell[c]];
  }
  return 0;
}

static Derived DerivedOf(const Problem *p, PetscInt c)
{
  const Physics physics = *ProblemPhysics(p);
  const State q = *FieldValue(State, p->state, c);
  const Cell cell = *FieldValue(Cell, p->cell, c);
  const Vec3 frame = Cross(cell.omega, cell.centre), w = Sub(q.u, frame);
  const State total = Stagnate(physics.gas, q, (Vec3){0});
  const Thermo t = ThermoOf(physics.gas, q);
  const double sound = sqrt(t.sound_squared),
               eddies = ClosureOf(physics, cell, q, *FieldValue(Gradient, p->gradient, c)).eddy_viscosity;

  return (Derived){t.temperature,
                   Norm(q.u) / sound,
                   total.p,
                   ThermoOf(physics.gas, total).temperature,
                   Entropy(physics, q),
                   w,
                   Norm(w) / sound,
                   Stagnate(physics.gas, q, frame).p,
                   Viscosity(physics.gas, t.temperature),
                   q.rho * eddies,
                   cell.distance};
}

PetscErrorCode SolutionStoreFlow(const Problem *p, Mesh *mesh)
{
  Derived *derived;

  PetscCall(SolutionStore(p, mesh, FLOW_SET, p->nequations, SolutionStateNames(p), p->state->value,
                          p->state->stride));
  PetscCall(PetscMalloc1(p->domain->nowned, &derived));
  for (PetscInt c = 0; c < p->domain->nowned; c++) derived[c] = DerivedOf(p, c);
  PetscCall(SolutionStore(p, mesh, FLOW_SET, p->model == MODEL_EULER ? DERIVED_INVISCID : DERIVED,
                          derived_names, (double *)derived, DERIVED));
  PetscCall(PetscFree(derived));
  return 0;
}

PetscErrorCode SolutionLoadFlow(Problem *p, const Mesh *source, const char *path)
{
  PetscCall(SolutionLoad(p, source, path, FLOW_SET, p->nequations, SolutionStateNames(p), p->state->value,
                         p->state->stride));
  return 0;
}
