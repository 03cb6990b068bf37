/* Spreads the mean-line solution over the cells. */
#include "flow/conditions.h"
#include "flow/streamtube.h"

static double CamberSlope(const MeanRow *row, double chord)
{
  const double place = PetscClipInterval(chord * CAMBER_PARTS - 0.5, 0, CAMBER_PARTS - 1);
  const int k = PetscMin((int)place, CAMBER_PARTS - 2);

  return Blend(place - k, row->slope[k], row->slope[k + 1]);
}

/* A free vortex in radial equilibrium, along the blades where they are. The velocity is in components
   (radial, tangential, axial). */
static State CoreState(const Physics *physics, const MeanRow *row, Vec3 place)
{
  const MeanStation *in = &row->end[0], *out = &row->end[1];
  const double progress = MeanRowProgress(row, place),
               chord = (progress - row->leading) / (row->trailing - row->leading);
  const double part = PetscClipInterval(chord, 0, 1), radius = Blend(progress, in->place.x, out->place.x);
  const double meridional = Blend(part, in->meridional, out->meridional);
  const Vec3 direction = MeanRowDirection(row, progress);
  double swirl = Blend(part, in->tangential * in->place.x, out->tangential * out->place.x) / radius;
  State q = {.rho = Blend(part, in->rho, out->rho),
             .u = Scale(meridional, direction),
             .p = Blend(part, in->p, out->p)};

  if (row->bladed)
    swirl = Blend(fmin(4 * part, 1) * (chord < 1), swirl,
                  row->omega * radius + meridional * CamberSlope(row, part));
  q.u.y = swirl * radius / place.x;
  return IsentropeByEnthalpy(physics->gas, q,
                             fmax(0.5 * Square(direction.z) * (Square(swirl) - Square(q.u.y)), -q.p / q.rho));
}

/* Midway between two stations of a stream tube. */
static State TubeState(const MeanStation s[2])
{
  State q = {0};

  for (int k = 0; k < 2; k++) {
    const Vec3 u = AddScaled((Vec3){0, s[k].tangential, 0}, s[k].meridional, s[k].direction);

    q = StateAddScaled(q, 0.5, (State){.rho = s[k].rho, .u = u, .p = s[k].p});
  }
  return q;
}

/* The flow outside the wall layers: along a passage's stations, or else by the rows' mean line. */
typedef struct {
  MeanRow *rows;
  MeanStation *stations; /* or NULL */
  PetscInt *column;
  double exit_pressure;
} Core;

static PetscErrorCode CoreCreate(Pool *pool, const Problem *p, Core *core)
{
  PassageGrid grid;

  *core = (Core){0};
  if (!MeshIsPassage(p->mesh)) {
    PetscCall(PoolNew(pool, p->mesh->nrows, &core->rows));
    PetscCall(MeanLineSolve(p, core->rows));
    core->exit_pressure = core->rows[p->mesh->nrows - 1].end[1].p;
    return 0;
  }
  PetscCall(PassageGridCreate(pool, p->mesh, &grid));
  PetscCall(StreamTubeColumns(pool, p, &grid, &core->column));
  PetscCall(StreamTubeSolve(pool, p, &grid, &core->stations));
  core->exit_pressure = core->stations[grid.nalong].p;
  return 0;
}

/* What brings a liquid's estimate to the pressure that the case gives, at the exit or else at the inlet. */
static double LiquidLevel(const Problem *p, Core core)
{
  if (CaseFind(p->root, "outlet.pressure"))
    return CaseProfile(p->root, "outlet.pressure", 0.5) - core.exit_pressure;
  return CaseProfile(p->root, "inlet.total_pressure", 0.5) - ProblemPhysics(p)->reference.p;
}

/* A wall layer of a hundredth of the pitch, with the eddies of a log layer that fade into the stream's. */
static State WithWallLayer(const Physics *physics, Cell cell, Vec3 wall_omega, State q, State stream)
{
  const Vec3 frame = Cross(wall_omega, cell.centre), w = Sub(q.u, frame);
  const double nu = KinematicViscosity(physics->gas, q), friction = Norm(w) / 25, y = cell.distance;
  const double height = y / (0.01 * physics->reference.length), outside = fmin(height, 1);
  const double damped = fmin(y * friction / nu / 25, 1), fading = 1 / (1 + 4 * Square(height));

  q.u = AddScaled(frame, fmin(pow(outside, 1.0 / 7), damped), w);
  q.turbulence[0] = outside * stream.turbulence[0];
  if (TurbulenceVariables(*physics) == 1) q.turbulence[0] += KARMAN * friction * y * fading;
  if (TurbulenceVariables(*physics) == 2) {
    q.turbulence[0] += Square(friction * damped * fading) / sqrt(BETA_STAR);
    q.turbulence[1] =
        log(exp(stream.turbulence[1]) +
            hypot(friction * fading / (sqrt(BETA_STAR) * KARMAN * y), 6 * nu / (SST_BETA1 * y * y)));
  }
  return q;
}

static Vec3 NearestWallSpin(const Problem *p, const WallCondition walls[WALL_KINDS], PetscInt cell)
{
  const MeshFoot *foot = p->mesh->foot[cell];
  int nearest = 0;

  for (int kind = 1; kind < WALL_KINDS; kind++)
    if (walls[kind].no_slip && foot[kind].distance < foot[nearest].distance) nearest = kind;
  return FieldValue(Frame, p->frame, walls[nearest].frame)->omega;
}

PetscErrorCode ProblemGuess(Problem *p)
{
  const Domain *d = p->domain;
  const Physics *physics = ProblemPhysics(p);
  WallCondition *walls;
  Pool pool = {0};
  Core core;

  PetscCall(PoolNew(&pool, WALL_KINDS * p->mesh->nrows, &walls));
  for (PetscInt i = 0; i < WALL_KINDS * p->mesh->nrows; i++)
    walls[i] = ConditionsAtWall(p, i / WALL_KINDS, (PatchKind)(i % WALL_KINDS));
  PetscCall(CoreCreate(&pool, p, &core));
  const MeanStation *in = core.stations ? core.stations : core.rows->end;
  const double level = LiquidLevel(p, core);
  const InletValues inlet = InletAt(p, 0.5, in->direction);
  const State stream =
      WithTurbulence(*physics, (State){.rho = in->rho, .u = {0, in->tangential, in->meridional}, .p = in->p},
                     inlet.intensity, inlet.viscosity_ratio);

  for (PetscInt c = 0; c < d->nowned; c++) {
    const Cell cell = *FieldValue(Cell, p->cell, c);
    const Point x = {cell.centre.x, cell.centre.y, cell.centre.z};
    const Cylindrical at = MeshCylindrical(p->mesh, x);
    State q = core.stations ? TubeState(core.stations + core.column[c])
                            : CoreState(physics, &core.rows[d->row[c]], MeridionalPlace(p->mesh, x));
    const Point u = PointAdd(PointAdd(PointScale(q.u.x, at.e_radial), PointScale(q.u.y, at.e_theta)),
                             PointScale(q.u.z, p->mesh->axis));

    q.u = (Vec3){u.x, u.y, u.z};
    if (GasIsLiquid(physics->gas)) q = StateWith(q, physics->gas.density, q.p + level);
    *FieldValue(State, p->state, c) =
        p->model == MODEL_EULER
            ? q
            : WithWallLayer(physics, cell,
                            NearestWallSpin(p, &walls[(ptrdiff_t)WALL_KINDS * d->row[c]], d->cell[c]), q,
                            stream);
  }
  PetscCall(PoolEmpty(&pool));
  return 0;
}
