#include "flow/streamtube.h"
#include "flow/conditions.h"

enum { HALVINGS = 40 };

PetscErrorCode StreamTubeColumns(Pool *pool, const Problem *p, const PassageGrid *grid, PetscInt **column)
{
  const Domain *d = p->domain;

  PetscCall(PoolNew(pool, d->nowned, column));
  for (PetscInt f = 0; f < d->interior.count; f++)
    if (p->mesh->face[d->face[f]].image < 0) (*column)[d->left[f]] = PassageColumn(grid, d->face[f]);
  return 0;
}

typedef struct {
  Gas gas;
  State total; /* at the inlet */
  InletValues inlet;
  PetscInt last;
  MeanStation *station; /* [last + 1] */
  double mass_flow, angular_momentum;
} Tube;

static MeanStation StationOf(const PassageGrid *grid, PetscInt line)
{
  const Mesh *mesh = grid->mesh;
  const Point across = PassageAcross(grid, line),
              middle = PointAddScaled(PassagePlace(grid, line, 0), 0.5, across),
              on = PointSub(PassagePlace(grid, PetscMin(line + 1, grid->nalong), grid->nspan),
                            PassagePlace(grid, PetscMax(line - 1, 0), grid->nspan));
  const double sense = copysign(1, on.x * across.y - on.y * across.x);

  return (MeanStation){{mesh->annular ? middle.y : 1, 0, middle.x},
                       Unit((Vec3){-sense * across.x, 0, sense * across.y}),
                       .area = PointNorm(across) * (mesh->annular ? 2 * M_PI * middle.y : mesh->row->pitch)};
}

static void StationSet(Gas gas, State total, double meridional, double tangential, MeanStation *s)
{
  const State q = IsentropeByEnthalpy(gas, total, -0.5 * (Square(meridional) + Square(tangential)));

  s->rho = q.rho, s->p = q.p, s->meridional = meridional, s->tangential = tangential;
}

/* With a fraction of the inlet's total pressure. False, and sonic, if the station cannot pass the flow. */
static bool StationSolve(const Tube *t, double kept, bool supersonic, MeanStation *s)
{
  const double most = 1.5 * sqrt(t->total.p / t->total.rho),
               tangential = PetscClipInterval(t->angular_momentum / s->place.x, -most, most);
  const State total = StateWith(t->total, kept * t->total.rho, kept * t->total.p),
              still = IsentropeByEnthalpy(t->gas, total, -0.5 * Square(tangential));
  double speed;
  const bool passes = MeanLineExpand(t->gas, still, t->mass_flow / s->area, supersonic, &speed);

  StationSet(t->gas, total, speed, tangential, s);
  return passes;
}

/* Subsonic and isentropic. Returns the first station that chokes, or -1. */
static PetscInt March(Tube *t, double mass_flow)
{
  const MeanStation *in = t->station;
  const double secant = hypot(1, t->inlet.swirl);
  double speed;
  PetscInt choked = MeanLineExpand(t->gas, t->total, mass_flow * secant / in->area, false, &speed) ? -1 : 0;

  t->mass_flow = mass_flow;
  t->angular_momentum = in->place.x * (t->inlet.tangential_velocity + speed * t->inlet.swirl / secant);
  for (PetscInt i = 0; i <= t->last; i++)
    if (!StationSolve(t, 1, false, &t->station[i]) && choked < 0) choked = i;
  return choked;
}

/* Raises the mass flow until the exit's pressure falls to `pressure`. Returns the station that chokes before
   it does, or -1. */
static PetscInt Throttle(Tube *t, double pressure)
{
  double low = 0, high = sqrt(t->total.p * t->total.rho) * t->station->area;

  for (int step = 0; step < HALVINGS; step++) {
    const double middle = (low + high) / 2;

    if (March(t, middle) < 0 && t->station[t->last].p > pressure) low = middle;
    else high = middle;
  }
  const PetscInt choked = March(t, high);

  March(t, low);
  return choked;
}

static double Impulse(MeanStation s)
{
  return s.p + s.rho * Square(s.meridional);
}

/* The exit's pressure tells the loss. The shock stands where the flow before it has come down to the impulse
   of that behind, which conserves momentum. */
static void PlaceShock(Tube *t, PetscInt throat, double pressure)
{
  MeanStation *exit = &t->station[t->last];
  double low = 0.01, high = 1;
  bool supersonic = true;

  for (int step = 0; step < HALVINGS; step++) {
    const double kept = (low + high) / 2;

    if (StationSolve(t, kept, false, exit) && exit->p > pressure) high = kept;
    else low = kept;
  }
  for (MeanStation *s = t->station + throat; s <= exit; s++) {
    MeanStation fast = *s;
    const bool passes = StationSolve(t, high, false, s);

    StationSolve(t, 1, true, &fast);
    supersonic &= !passes || Impulse(fast) > Impulse(*s);
    if (supersonic) *s = fast;
  }
}

static void MarchSupersonic(Tube *t)
{
  const double meridional = t->inlet.speed / hypot(1, t->inlet.swirl);
  MeanStation *in = t->station;

  StationSet(t->gas, t->total, meridional, t->inlet.swirl * meridional, in);
  t->mass_flow = in->rho * meridional * in->area, t->angular_momentum = in->tangential * in->place.x;
  for (PetscInt i = 1; i <= t->last; i++) StationSolve(t, 1, true, &t->station[i]);
}

/* Turning walls can drive a flow against the pressure, so some is always assumed. */
static void MarchToExit(const Problem *p, Tube *t)
{
  const Demand demand = MeanLineDemand(p, t->station->area);
  const double wanted = demand.mass_flow, pressure = fmin(demand.pressure, 0.9999 * t->total.p);

  if (wanted > 0 && March(t, wanted) < 0) return;
  const PetscInt throat = Throttle(t, pressure);

  if (throat >= 0 && wanted <= 0) PlaceShock(t, throat, pressure);
}

PetscErrorCode StreamTubeSolve(Pool *pool, const Problem *p, const PassageGrid *grid, MeanStation **stations)
{
  const Physics *physics = ProblemPhysics(p);
  Tube t = {physics->gas, {.rho = physics->reference.rho, .p = physics->reference.p}, .last = grid->nalong};

  PetscCall(PoolNew(pool, t.last + 1, &t.station));
  for (PetscInt i = 0; i <= t.last; i++) t.station[i] = StationOf(grid, i);
  t.inlet = InletAt(p, 0.5, t.station->direction);
  if (t.inlet.speed > 0 && !GasIsLiquid(t.gas)) MarchSupersonic(&t);
  else MarchToExit(p, &t);
  *stations = t.station;
  return 0;
}
