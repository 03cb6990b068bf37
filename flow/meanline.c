#include "flow/meanline.h"
#include "flow/conditions.h"

Vec3 MeridionalPlace(const Mesh *mesh, Point x)
{
  const Cylindrical c = MeshCylindrical(mesh, x);

  return (Vec3){mesh->annular ? c.radius : 1, 0, c.axial};
}

double MeanRowProgress(const MeanRow *row, Vec3 place)
{
  const double behind = fmax(Dot(Sub(place, row->end[0].place), row->end[0].direction), 0);
  const double ahead = fmax(Dot(Sub(row->end[1].place, place), row->end[1].direction), 0);

  return behind > 0 ? behind / (behind + ahead) : 0;
}

Vec3 MeanRowDirection(const MeanRow *row, double progress)
{
  const Vec3 direction = BlendVectors(progress, row->end[0].direction, row->end[1].direction);

  return Scale(1 / fmax(Norm(direction), 1e-6), direction);
}

typedef struct {
  Vec3 place, area; /* the area as (radial, tangential, axial) */
} MeanFace;

static MeanFace MeanFaceOf(const Mesh *mesh, PetscInt face)
{
  const Point centre = MeshFaceCentre(mesh, face), area = MeshFaceArea(mesh, face);
  const Cylindrical c = MeshCylindrical(mesh, centre);

  return (MeanFace){MeridionalPlace(mesh, centre),
                    {PointDot(area, c.e_radial), PointDot(area, c.e_theta), PointDot(area, mesh->axis)}};
}

static MeanStation StationMeasure(const Problem *p, PetscInt row, PatchKind kind)
{
  MeanStation s = {0};

  FOR_FACES (f, p->mesh, row, kind) {
    const MeanFace face = MeanFaceOf(p->mesh, f);

    s.area += Norm(face.area);
    s.place = AddScaled(s.place, Norm(face.area), face.place);
    s.direction = AddScaled(s.direction, kind == PATCH_INLET ? -1 : 1, (Vec3){face.area.x, 0, face.area.z});
  }
  s.place = Scale(1 / s.area, s.place);
  s.direction = Unit(s.direction);
  s.area *= FieldValue(Frame, p->frame, row)->copies;
  return s;
}

/* Over a stretch of chord, the mean of the two sides' slopes is the camber line's. */
static void BladeMeasure(const Mesh *mesh, PetscInt index, MeanRow *row)
{
  double run[CAMBER_PARTS] = {0};

  row->leading = 1, row->trailing = 0;
  FOR_FACES (f, mesh, index, PATCH_BLADE) {
    const double progress = MeanRowProgress(row, MeanFaceOf(mesh, f).place);

    row->leading = fmin(row->leading, progress), row->trailing = fmax(row->trailing, progress);
  }
  row->bladed = row->trailing > row->leading;
  if (!row->bladed) {
    row->leading = 0, row->trailing = 1;
    return;
  }
  FOR_FACES (f, mesh, index, PATCH_BLADE) {
    const MeanFace face = MeanFaceOf(mesh, f);
    const double progress = MeanRowProgress(row, face.place);
    const int part = PetscMin(
        (int)(CAMBER_PARTS * (progress - row->leading) / (row->trailing - row->leading)), CAMBER_PARTS - 1);

    run[part] += fabs(face.area.y);
    row->slope[part] -= copysign(1, face.area.y) * Dot(face.area, MeanRowDirection(row, progress));
  }
  for (int k = 0; k < CAMBER_PARTS; k++)
    row->slope[k] =
        run[k] > 0 ? PetscClipInterval(row->slope[k] / run[k], -6, 6) : row->slope[PetscMax(k - 1, 0)];
}

bool MeanLineExpand(Gas gas, State total, double flux, bool supersonic, double *speed)
{
  const double sound = sqrt(fmax(ThermoOf(gas, total).sound_squared, total.p / total.rho));
  double low = 0, high = (supersonic ? 2 : 1.3) * sound;
  bool passes = false;

  if (GasIsLiquid(gas)) return (*speed = fmin(flux / gas.density, 5 * gas.sound)) < 5 * gas.sound;

  for (int step = 0; step < 40; step++) {
    const State q = IsentropeByEnthalpy(gas, total, -0.5 * Square(*speed = 0.5 * (low + high)));
    const bool enough = q.rho * *speed >= flux, slow = Square(*speed) < ThermoOf(gas, q).sound_squared;

    passes |= enough;
    if (supersonic ? enough || slow : !enough && slow) low = *speed;
    else high = *speed;
  }
  return passes;
}

/* The mass flow; and for a machine that chokes, the row that does and its exit speed over that at its throat.
 */
typedef struct {
  double mass_flow;
  PetscInt choked;
  double boost;
} Duty;

/* Sets a station that the flow crosses at `slope` in a frame that moves at `blade_speed`. Boosted, the flow
   turns as far from the blades as continuity demands. */
static bool StationSolve(Gas gas, State total, double mass_flow, double boost, double slope,
                         double blade_speed, MeanStation *s)
{
  double speed;
  const bool passes = MeanLineExpand(gas, total, mass_flow * hypot(1, slope) / s->area, false, &speed);
  const State q = IsentropeByEnthalpy(gas, total, -0.5 * Square(speed *= boost));

  s->p = q.p, s->rho = q.rho;
  s->meridional = boost > 1 ? fmin(mass_flow / (q.rho * s->area), speed) : speed / hypot(1, slope);
  s->tangential = blade_speed + copysign(sqrt((speed - s->meridional) * (speed + s->meridional)), slope);
  return passes;
}

/* Rothalpy is kept and a twentieth of the inlet's dynamic head lost. Without blades, the swirl is kept. */
static bool RowSolve(Gas gas, double mass_flow, double boost, MeanRow *row)
{
  const MeanStation *in = &row->end[0];
  const double omega = row->bladed ? row->omega : 0, before = omega * in->place.x,
               after = omega * row->end[1].place.x;
  const double slope = row->bladed ? row->slope[CAMBER_PARTS - 1] : in->tangential / in->meridional;
  State total = Stagnate(gas, (State){.rho = in->rho, .u = {0, in->tangential, in->meridional}, .p = in->p},
                         (Vec3){0, before, 0});
  const double kept = row->bladed ? Blend(0.05, 1, in->p / total.p) : 1,
               rise = fmax(0.5 * (Square(after) - Square(before)), -2 * total.p / total.rho);

  total = IsentropeByEnthalpy(gas, StateWith(total, kept * total.rho, kept * total.p), rise);
  return StationSolve(gas, total, mass_flow, boost, slope, after, &row->end[1]);
}

/* Returns the first row that chokes, or -1. */
static PetscInt March(const Problem *p, Duty duty, MeanRow rows[])
{
  const Physics *physics = ProblemPhysics(p);
  const State total = {.rho = physics->reference.rho, .p = physics->reference.p};
  const InletValues in = InletAt(p, 0.5, rows[0].end[0].direction);
  const double slope = in.swirl + in.tangential_velocity * total.rho * rows[0].end[0].area / duty.mass_flow;
  PetscInt choked = StationSolve(physics->gas, total, duty.mass_flow, 1, PetscClipInterval(slope, -10, 10), 0,
                                 &rows[0].end[0])
                        ? -1
                        : 0;

  for (PetscInt r = 0; r < p->mesh->nrows; r++) {
    if (r > 0) rows[r].end[0] = rows[r - 1].end[1];
    if (!RowSolve(physics->gas, duty.mass_flow, r == duty.choked ? duty.boost : 1, &rows[r]) && choked < 0)
      choked = r;
  }
  return choked;
}

/* Raises `*knob`, a member of `duty`, towards `high` until the exit has `pressure` or a row chokes. */
static void Throttle(const Problem *p, Duty *duty, double *knob, double high, double pressure, MeanRow rows[])
{
  double low = *knob;

  for (int step = 0; step < 30; step++) {
    *knob = 0.5 * (low + high);
    if (March(p, *duty, rows) < 0 && rows[p->mesh->nrows - 1].end[1].p > pressure) low = *knob;
    else high = *knob;
  }
  *knob = low;
}

/* A supersonic inflow is taken to stay as it came. */
static void MarchSupersonic(const Problem *p, InletValues in, MeanRow rows[])
{
  const Physics *physics = ProblemPhysics(p);
  const State q =
      IsentropeByEnthalpy(physics->gas, (State){.rho = physics->reference.rho, .p = physics->reference.p},
                          -0.5 * Square(in.speed));

  for (PetscInt station = 0; station < 2 * p->mesh->nrows; station++) {
    MeanStation *s = &rows[station / 2].end[station % 2];

    s->rho = q.rho, s->p = q.p;
    s->meridional = in.speed / hypot(1, in.swirl), s->tangential = in.swirl * s->meridional;
  }
}

Demand MeanLineDemand(const Problem *p, double area)
{
  const Physics *physics = ProblemPhysics(p);
  const double velocity = CaseProfile(p->root, "inlet.velocity", 0.5),
               level = GasIsLiquid(physics->gas)
                           ? physics->reference.p - CaseProfile(p->root, "inlet.total_pressure", 0.5)
                           : 0;

  if (velocity > 0) return (Demand){physics->gas.density * velocity * area, 0};
  if (p->exit_mass_flow->value[0] > 0) return (Demand){p->exit_mass_flow->value[0], 0};
  return (Demand){0, level + CaseProfile(p->root, "outlet.pressure", 0.5)};
}

static void MarchToExit(const Problem *p, MeanRow rows[])
{
  const Reference size = ProblemPhysics(p)->reference;
  const Demand demand = MeanLineDemand(p, rows[0].end[0].area);
  const double pressure = demand.pressure, wanted = demand.mass_flow;
  Duty duty = {0, -1, 1};

  Throttle(p, &duty, &duty.mass_flow, size.rho * size.speed * rows[0].end[0].area, 0, rows);
  const double choke = duty.mass_flow;

  duty.mass_flow = wanted > 0 ? fmin(wanted, choke) : 0.05 * choke;
  if (wanted <= 0) Throttle(p, &duty, &duty.mass_flow, choke, pressure, rows);
  if (wanted <= 0 && duty.mass_flow > 0.999 * choke) {
    duty.choked = March(p, (Duty){1.001 * choke, -1, 1}, rows);
    Throttle(p, &duty, &duty.boost, 2, pressure, rows);
  }
  March(p, duty, rows);
}

PetscErrorCode MeanLineSolve(const Problem *p, MeanRow rows[])
{
  const Point axis = p->mesh->axis;

  for (PetscInt r = 0; r < p->mesh->nrows; r++) {
    rows[r] = (MeanRow){.end = {StationMeasure(p, r, PATCH_INLET), StationMeasure(p, r, PATCH_OUTLET)},
                        .omega = Dot(FieldValue(Frame, p->frame, r)->omega, (Vec3){axis.x, axis.y, axis.z})};
    CheckInput(rows[r].end[0].area > 0 && rows[r].end[1].area > 0,
               "row %s of the mesh lacks an inlet or an outlet", p->mesh->row[r].name);
    BladeMeasure(p->mesh, r, &rows[r]);
  }
  const InletValues in = InletAt(p, 0.5, rows[0].end[0].direction);

  if (in.speed > 0 && !GasIsLiquid(ProblemPhysics(p)->gas)) MarchSupersonic(p, in, rows);
  else MarchToExit(p, rows);
  return 0;
}
