/* The inlet's values: the case's profiles, and over those its table of points. */
#include "core/passage.h"
#include "core/substance.h"
#include "flow/conditions.h"
#include "flow/inlettable.h"

PetscErrorCode InletCheck(const CaseNode *root)
{
  const CaseNode *inlet = CaseFind(root, "inlet");

  CaseCheck(FluidIsLiquid(root) || CaseFind(inlet, "total_temperature") || CaseFind(inlet, "total_enthalpy"),
            inlet, "", "give `total_temperature` or `total_enthalpy`");
  for (int a = 0; a < KEYS; a++)
    for (int b = a + 1; b < KEYS; b++)
      CaseCheck(!(inlet_keys[a].replaces >> b & 1) || !CaseIsGiven(inlet, inlet_keys[a].name) ||
                    !CaseIsGiven(inlet, inlet_keys[b].name),
                inlet, inlet_keys[b].name, "this does not go with `%s`; remove one", inlet_keys[a].name);
  return 0;
}

static Given GivenAt(const CaseNode *root, double span)
{
  Given given;

  for (int k = 0; k < KEYS; k++)
    given.value[k] = CaseProfile(CaseFind(root, "inlet"), inlet_keys[k].name, span);
  return given;
}

static State TotalOf(Gas gas, Given given)
{
  const double p = given.value[TOTAL_PRESSURE], enthalpy = given.value[TOTAL_ENTHALPY];
  double low = 0, high = 2 * enthalpy / (gas.gas_constant * gas.gamma / (gas.gamma - 1)) + 500;

  if (GasIsLiquid(gas)) return FluidAt(gas, isnan(p) ? 0 : p, 0);
  if (isnan(enthalpy)) return FluidAt(gas, p, given.value[TOTAL_TEMPERATURE]);
  for (int step = 0; step < 60; step++) {
    const double temperature = 0.5 * (low + high);

    if (ThermoOf(gas, FluidAt(gas, p, temperature)).enthalpy < enthalpy) low = temperature;
    else high = temperature;
  }
  return FluidAt(gas, p, high);
}

State InletTotal(const CaseNode *root, Gas gas, double span)
{
  return TotalOf(gas, GivenAt(root, span));
}

/* The SA variable that gives an eddy viscosity, both over the fluid's. Newton from above, on a convex curve.
 */
static double SaVariable(double ratio)
{
  double chi = ratio + 8;

  for (int step = 0; step < 60; step++)
    chi -= (chi * SaFv1(chi) - ratio) / (SaFv1(chi) * (4 - 3 * SaFv1(chi)));
  return chi;
}

static double SpeedAtMach(Gas gas, State total, double mach)
{
  double low = 0, high = mach * sqrt(fmax(ThermoOf(gas, total).sound_squared, 2 * total.p / total.rho));

  for (int step = 0; step < 60; step++) {
    const double speed = 0.5 * (low + high);

    if (Square(speed / mach) <
        ThermoOf(gas, IsentropeByEnthalpy(gas, total, -0.5 * speed * speed)).sound_squared)
      low = speed;
    else high = speed;
  }
  return low;
}

static double OrZero(double value)
{
  return isnan(value) ? 0 : value;
}

double InletPitchSense(const Mesh *mesh)
{
  const PetscInt last = mesh->row->bands[ROW_INLET].count - 1;
  double sense = 0;

  for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++) {
    if (p->row != 0 || p->kind != PATCH_INLET) continue;
    const Cylindrical origin = MeshCylindrical(mesh, MeshFaceCentre(mesh, p->first));
    const Point area = MeshFaceArea(mesh, p->first);

    for (PetscInt f = p->first; f < p->first + p->count && last > 0; f++) {
      const Cylindrical at = MeshCylindrical(mesh, MeshFaceCentre(mesh, f));

      sense += (mesh->face[f].band - mesh->face[p->first].band) *
               ((at.axial - origin.axial) * PointDot(area, origin.e_radial) -
                (at.radius - origin.radius) * PointDot(area, mesh->axis));
    }
  }
  return sense < 0 ? -1 : 1;
}

/* The pitch is NaN if the direction does not lead inwards. */
static InletGiven Resolve(const Problem *p, Given given, Vec3 inward, double sense)
{
  const double *v = given.value;
  const Gas gas = ProblemPhysics(p)->gas;
  const State total = TotalOf(gas, given);
  InletValues in = {total.p,
                    ThermoOf(gas, total).temperature,
                    tan(OrZero(v[SWIRL_ANGLE]) * M_PI / 180),
                    sense * tan(OrZero(v[PITCH_ANGLE]) * M_PI / 180),
                    OrZero(v[TANGENTIAL_VELOCITY]),
                    isnan(v[MACH]) ? OrZero(v[VELOCITY]) : SpeedAtMach(gas, total, v[MACH]),
                    v[INTENSITY],
                    p->model == MODEL_SA ? SaVariable(v[VISCOSITY_RATIO]) : v[VISCOSITY_RATIO],
                    0};

  const Vec3 d = {OrZero(v[RADIAL]), OrZero(v[TANGENTIAL]), OrZero(v[AXIAL])};
  const bool cosines = !isnan(v[RADIAL]) || !isnan(v[TANGENTIAL]) || !isnan(v[AXIAL]);
  const double along = d.x * inward.x + d.z * inward.z;

  if (cosines) {
    in.swirl = d.y / hypot(d.x, d.z);
    in.pitch = along > 0 ? (d.x * inward.z - d.z * inward.x) / along : NAN;
  }
  return (InletGiven){in,     total.rho, !isnan(v[TOTAL_ENTHALPY]), OrZero(v[MACH]),
                      inward, sense,     cosines ? Norm(d) : 1};
}

InletValues InletAt(const Problem *p, double span, Vec3 inward)
{
  return Resolve(p, GivenAt(p->root, span), inward, InletPitchSense(p->mesh)).values;
}

/* In place of the cosines, so that a table can replace one angle and leave the other. */
static Given WithAngles(Given given, InletValues in, double sense)
{
  given.value[RADIAL] = given.value[TANGENTIAL] = given.value[AXIAL] = NAN;
  given.value[SWIRL_ANGLE] = atan(in.swirl) * 180 / M_PI;
  given.value[PITCH_ANGLE] = sense * atan(in.pitch) * 180 / M_PI;
  return given;
}

/* Its mean over a band, by area. A pipe's has its peak on the axis. */
static double Parabola(const Mesh *mesh, PetscInt band)
{
  const double *span = mesh->row->bands[ROW_INLET].span + band, middle = (span[0] + span[1]) / 2;
  bool pipe = mesh->annular && MeshIsPassage(mesh);

  for (PetscInt i = 0; i < mesh->npatches; i++) pipe &= mesh->patch[i].kind != PATCH_HUB;
  return pipe ? 2 - Square(span[0]) - Square(span[1])
              : 6 * middle * (1 - middle) - Square(span[1] - span[0]) / 2;
}

static PetscErrorCode InletFill(Problem *p, InletTable *table)
{
  const Domain *d = p->domain;
  const Mesh *mesh = p->mesh;
  const char *path = CaseFile(p->root, "inlet.table");

  const double sense = InletPitchSense(mesh);

  if (path) PetscCall(InletTableRead(mesh, path, table));
  CaseCheck(!path || table->column[TANGENTIAL_VELOCITY] < 0 || !CaseFind(p->root, "inlet.mach"), p->root,
            "inlet.mach", "this does not go with the table's tangential_velocity; give swirl_angle there");
  for (Key key = 0; path && key < KEYS; key++) {
    const bool foreign = key == VELOCITY ? !CaseFind(p->root, "inlet.velocity")
                         : key == TOTAL_PRESSURE
                             ? !CaseFind(p->root, "inlet.total_pressure")
                             : FluidIsLiquid(p->root) && (key <= TOTAL_ENTHALPY || key == MACH);

    CaseCheck(!foreign || table->column[key] < 0, p->root, "inlet.table",
              "its column %s does not go with this inlet; remove it", inlet_keys[key].name);
  }
  for (PetscInt i = 0; i < mesh->npatches; i++) {
    if (mesh->patch[i].kind != PATCH_INLET || mesh->patch[i].row != 0) continue;
    for (PetscInt f = d->patch[i].first; f < d->patch[i].first + d->patch[i].count; f++) {
      const Point area = MeshFaceArea(mesh, d->face[f]), centre = MeshFaceCentre(mesh, d->face[f]);
      const Vec3 inward = Unit(
          (Vec3){-PointDot(area, MeshCylindrical(mesh, centre).e_radial), 0, -PointDot(area, mesh->axis)});
      Given given = GivenAt(p->root, BandSpan(&mesh->row[0].bands[ROW_INLET], mesh->face[d->face[f]].band));
      InletGiven *in = FieldValue(InletGiven, p->inlet_given, f - d->open.first);

      if (CaseIs(p->root, "inlet.velocity_shape", "parabolic"))
        given.value[VELOCITY] *= Parabola(mesh, mesh->face[d->face[f]].band);
      *in = Resolve(p, given, inward, sense);
      if (path) {
        if (CaseFind(p->root, "inlet.direction") && !InletTableHasCosines(table))
          given = WithAngles(given, in->values, sense);
        InletTableApply(table, mesh, centre, &given);
        *in = Resolve(p, given, inward, sense);
      }
      CaseCheck(isfinite(in->values.pitch), p->root, path ? "inlet.table" : "inlet.direction",
                "the direction does not lead into the machine; the inlet faces {radial: %.2f, axial: %.2f}",
                inward.x, inward.z);
    }
  }
  return 0;
}

PetscErrorCode InletRead(Problem *p)
{
  InletTable table = {0};

  PetscCall(GraphNewField(p->graph, InletGiven, p->domain->open.count, &p->inlet_given));
  const PetscErrorCode code = InletFill(p, &table);

  PetscCall(InletTableDestroy(&table));
  return code;
}
