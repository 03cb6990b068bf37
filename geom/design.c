/* The variables' modes add up, but for stagger, which is a true rotation. So a node's displacement is
   R(angle) (arm + shape) - arm + shift, where shape, angle and shift are sums of modes. */
#include "core/boundary.h"
#include "core/passage.h"
#include "core/wallcase.h"
#include "geom/variables/group.h"

enum { NAME_SIZE = 96 };

typedef struct {
  DesignVariable shown;
  char name[NAME_SIZE];
  Mode mode;
} Variable;

struct Design {
  Pool pool;
  Group common; /* what all groups have alike */

  int count;
  Variable *variable;
  bool *shapes_blade; /* by row */
  Point *shape;       /* by node, at the values last given */
  double *angle;      /* likewise */
  double *work;       /* room for a chart */
};

static const struct {
  const char *type, *keys; /* those beyond name, type and bounds */
  PetscErrorCode (*add)(const Group *group);
} kinds[] = {{"bumps", "surface, count, bumps, extent", BumpsAdd},
             {"fourier", "surface, count, extent", HarmonicsAdd},
             {"axisymmetric", "surface, count, extent", HarmonicsAdd},
             {"ffd", "surface, count, degree, directions, hold", BoxAdd},
             {"stagger", "surface, count", StackingAdd},
             {"lean", "surface, count", StackingAdd},
             {"sweep", "surface, count", StackingAdd},
             {"camber", "surface, count", StackingAdd},
             {"thickness", "surface, count", StackingAdd},
             {"channel-ffd", "surface, count, fixed, extent", LatticeAdd},
             {"area", "count, peaks, exponent", AreaAdd},
             {"boundary", "key, count", BoundaryAdd}};

static inline double Weight(const Mode *mode, PetscInt point)
{
  double weight = 1;

  for (int k = 0; k < FACTORS; k++)
    if (mode->factor[k]) weight *= mode->factor[k][point];
  return weight;
}

/* The most that a unit of it moves a wall, or changes a boundary value. */
static double Reach(const Mode *mode)
{
  double squared = 0;

  for (PetscInt i = 0; i < mode->chart->count; i++) {
    const Point direction = mode->chart->point[i].direction;
    const double here =
        PetscSqr(Weight(mode, i)) * (mode->effect == EFFECT_BOUNDARY ? 1 : PointDot(direction, direction));

    squared = PetscMax(squared, here);
  }
  return sqrt(squared);
}

PetscErrorCode GroupAdd(const Group *g, Mode mode, const char *suffix, ...)
{
  Design *d = g->design;
  Variable *v = &d->variable[d->count];
  const double reach = Reach(&mode), large = mode.large > 0 ? mode.large : g->large_move / reach;
  va_list numbers;

  CheckInput(d->count < MOST_VARIABLES, "%s: the design has over %d variables; ask for fewer",
             CasePlace(g->root, "design"), MOST_VARIABLES);
  const int used = snprintf(v->name, NAME_SIZE, "%.64s", g->name);

  va_start(numbers, suffix);
  (void)vsnprintf(v->name + used, NAME_SIZE - used, suffix, numbers);
  va_end(numbers);
  CaseCheck(
      reach > mode.least_reach, g->node, "",
      "%s moves nothing, as no node of the mesh is within its reach; use fewer variables, or a finer mesh",
      v->name);
  v->mode = mode;
  v->shown = (DesignVariable){v->name,
                              mode.unit,
                              g->index,
                              g->node ? CaseReal(g->node, "bounds.0") : 0,
                              g->node ? CaseReal(g->node, "bounds.1") : 0,
                              large,
                              strcmp(mode.unit, "m") ? large * fmax(mode.dilution, 1) : g->large_move};
  d->count++;
  return 0;
}

static PetscErrorCode FindSurface(Group *g)
{
  const char *surface = CaseText(g->node, "surface");

  CaseCheck(surface, g->node, "surface",
            "is missing; give a row's name and blade, hub or shroud, as in %s.blade", g->mesh->row[0].name);
  for (g->wall = g->mesh->patch; g->wall < g->mesh->patch + g->mesh->npatches; g->wall++)
    if ((int)g->wall->kind < WALL_KINDS && strchr(surface, '.') &&
        WallIsNamed(g->root, g->node, g->wall->row, g->wall->kind))
      return 0;
  CaseCheck(false, g->node, "surface",
            "the mesh has no wall '%s'; give a row's name and blade, hub or shroud, as in %s.blade", surface,
            g->mesh->row[0].name);
}

static PetscErrorCode AddGroup(Design *d, int index)
{
  static const char *const optional[] = {"surface", "count", "bumps", "extent",   "degree", "directions",
                                         "hold",    "fixed", "peaks", "exponent", "key"};
  Group g = d->common;
  size_t kind = 0;

  g.index = index, g.node = CaseItem(g.root, "design", index), g.name = CaseText(g.node, "name");
  while (!CaseIs(g.node, "type", kinds[kind].type)) kind++;
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(optional); k++)
    CaseCheck(!CaseIsGiven(g.node, optional[k]) || strstr(kinds[kind].keys, optional[k]), g.node, optional[k],
              "this does not go with `type: %s`, which takes %s; remove it", kinds[kind].type,
              kinds[kind].keys);
  const double lower = CaseReal(g.node, "bounds.0"), upper = CaseReal(g.node, "bounds.1");

  CaseCheck(lower <= 0 && upper >= 0 && lower < upper, g.node, "bounds",
            "give the lower one first, and let them include 0, which is the baseline");
  if (strstr(kinds[kind].keys, "surface")) PetscCall(FindSurface(&g));
  if (g.wall && g.wall->kind == PATCH_BLADE) d->shapes_blade[g.wall->row] = true;
  PetscCall(kinds[kind].add(&g));
  return 0;
}

PetscErrorCode DesignCreate(const CaseNode *root, const Mesh *baseline, Design **design)
{
  WallFrame *frames;

  PetscCall(PetscNew(design));
  Design *d = *design;

  PetscCall(WallFramesCreate(&d->pool, baseline, &frames));
  d->common = (Group){
      d, &d->pool, root, baseline, frames, .large_move = 0.25 * MeshDesignLength(baseline), .index = -1};
  PetscCall(PoolNew(&d->pool, MOST_VARIABLES, &d->variable));
  PetscCall(PoolNew(&d->pool, baseline->nrows, &d->shapes_blade));
  PetscCall(PoolNew(&d->pool, baseline->nnodes, &d->common.pivot));
  PetscCall(PoolNew(&d->pool, baseline->nnodes, &d->shape));
  PetscCall(PoolNew(&d->pool, baseline->nnodes + baseline->nboundary, &d->work));
  PetscCall(PoolNew(&d->pool, baseline->nnodes, &d->angle));
  for (int g = 0; g < CaseCount(root, "design"); g++) PetscCall(AddGroup(d, g));
  return 0;
}

PetscErrorCode DesignDestroy(Design **design)
{
  if (*design) PetscCall(PoolEmpty(&(*design)->pool));
  PetscCall(PetscFree(*design));
  return 0;
}

int DesignCount(const Design *d)
{
  return d->count;
}

const DesignVariable *DesignVariableAt(const Design *d, int index)
{
  return &d->variable[index].shown;
}

const WallFrame *DesignFrames(const Design *d)
{
  return d->common.frame;
}

bool DesignShapesBlade(const Design *d, PetscInt row)
{
  return d->shapes_blade[row];
}

PetscErrorCode DesignFind(Design *d, const char *name, int *index)
{
  Group probe = d->common;

  for (*index = 0; *index < d->count; ++*index)
    if (!strcmp(d->variable[*index].name, name)) return 0;
  probe.name = name;
  PetscCall(BoundaryAddProbe(&probe));
  if (*index == d->count) PetscCall(NodeAddProbe(&probe));
  CheckInput(
      *index < d->count,
      "--variable: the case has no '%s'; give a design variable, a boundary value such as "
      "inlet.total_pressure, "
      "inlet.swirl_angle.band.3 or inlet.total_temperature.face.20, or a wall's node such as %s.node.100",
      name, probe.mesh->row[0].name);
  return 0;
}

PetscErrorCode DesignChangeCreate(Design *d, DesignChange *change)
{
  PetscCall(PoolNew(&d->pool, d->common.mesh->nnodes, &change->wall));
  PetscCall(PoolNew(&d->pool, BoundarySize(d->common.mesh), &change->boundary));
  return 0;
}

static void ChangeZero(const Design *d, DesignChange change)
{
  memset(change.wall, 0, d->common.mesh->nnodes * sizeof *change.wall);
  memset(change.boundary, 0, BoundarySize(d->common.mesh) * sizeof *change.boundary);
}

static void AddMoves(const Mode *mode, double value, Point sum[])
{
  for (PetscInt i = 0; i < mode->chart->count && value != 0; i++) {
    const ChartPoint *p = &mode->chart->point[i];

    sum[p->node] = PointAddScaled(sum[p->node], value * Weight(mode, i), p->direction);
  }
}

static void AddNumbers(const Mode *mode, double value, double sum[])
{
  for (PetscInt i = 0; i < mode->chart->count; i++)
    sum[mode->chart->point[i].node] += value * Weight(mode, i);
}

static Point Turned(const Design *d, PetscInt node, Point v)
{
  return d->angle[node] == 0 ? v : PointRotate(v, d->common.pivot[node].axis, d->angle[node]);
}

/* The derivative of a node's displacement to its angle. */
static Point Swing(const Design *d, PetscInt node)
{
  const Pivot *pivot = &d->common.pivot[node];

  return PointCross(pivot->axis, Turned(d, node, PointAdd(pivot->arm, d->shape[node])));
}

static void SumShapesAndAngles(Design *d, const double values[])
{
  memset(d->shape, 0, d->common.mesh->nnodes * sizeof *d->shape);
  memset(d->angle, 0, d->common.mesh->nnodes * sizeof *d->angle);
  for (int v = 0; v < d->count; v++) {
    if (d->variable[v].mode.effect == EFFECT_SHAPE) AddMoves(&d->variable[v].mode, values[v], d->shape);
    if (d->variable[v].mode.effect == EFFECT_TURN) AddNumbers(&d->variable[v].mode, values[v], d->angle);
  }
}

void DesignApply(Design *d, const double values[], DesignChange change)
{
  ChangeZero(d, change);
  SumShapesAndAngles(d, values);
  for (PetscInt i = 0; i < d->common.mesh->nnodes; i++) {
    const Point arm = d->common.pivot[i].arm;

    change.wall[i] = PointAdd(Turned(d, i, d->shape[i]), PointSub(Turned(d, i, arm), arm));
  }
  for (int v = 0; v < d->count; v++) {
    if (d->variable[v].mode.effect == EFFECT_SHIFT) AddMoves(&d->variable[v].mode, values[v], change.wall);
    if (d->variable[v].mode.effect == EFFECT_BOUNDARY)
      AddNumbers(&d->variable[v].mode, values[v], change.boundary);
  }
}

/* How a point's node moves for a unit of weight. */
static Point Velocity(const Design *d, Effect effect, const ChartPoint *p)
{
  return effect == EFFECT_SHIFT  ? p->direction
         : effect == EFFECT_TURN ? Swing(d, p->node)
                                 : Turned(d, p->node, p->direction);
}

void DesignTangent(Design *d, const double values[], int variable, DesignChange derivative)
{
  const Mode *mode = &d->variable[variable].mode;

  ChangeZero(d, derivative);
  SumShapesAndAngles(d, values);
  if (mode->effect == EFFECT_BOUNDARY) AddNumbers(mode, 1, derivative.boundary);
  for (PetscInt i = 0; i < mode->chart->count && mode->effect != EFFECT_BOUNDARY; i++)
    derivative.wall[mode->chart->point[i].node] =
        PointScale(Weight(mode, i), Velocity(d, mode->effect, &mode->chart->point[i]));
}

/* Variables that share a chart follow one another, so each point's part is worked out once for them all. */
void DesignGradient(Design *d, const double values[], DesignChange sensitivity, double gradient[])
{
  SumShapesAndAngles(d, values);
  for (int v = 0; v < d->count; v++) {
    const Mode *mode = &d->variable[v].mode;
    const Chart *chart = mode->chart;

    for (PetscInt i = 0; i < chart->count && (!v || d->variable[v - 1].mode.chart != chart); i++) {
      const ChartPoint *p = &chart->point[i];

      d->work[i] = mode->effect != EFFECT_BOUNDARY
                       ? PointDot(sensitivity.wall[p->node], Velocity(d, mode->effect, p))
                   : sensitivity.boundary ? sensitivity.boundary[p->node]
                                          : 0;
    }
    gradient[v] = 0;
    for (PetscInt i = 0; i < chart->count; i++) gradient[v] += Weight(mode, i) * d->work[i];
  }
}
