/* The whole graph, from coordinates, boundary values and state to the residual and the functions: its tangent
   against differences and its reverse against its tangent, for every model and boundary. The end-to-end tests
   run this on two ranks too. */
#include "core/boundary.h"
#include "flow/report.h"
#include "tests/unit/rig.h"

#define STAGE                                                                                                \
  "rows: [{name: row0, blades: 36}, {name: row1, blades: 41, rpm: -3500}, {name: row2, blades: 30}]\n"
#define TOTALS "total_pressure: [[0, 1.5e5], [1, 1.6e5]], total_temperature: 310"
#define PLAIN "inlet: {" TOTALS ", swirl_angle: 10, pitch_angle: 3}\noutlet: {pressure: 1.1e5}\n"
#define VAPOUR                                                                                               \
  "fluid: {model: peng-robinson, substance: mdm}\ninlet: {total_pressure: 8e5, total_temperature: "          \
  "545}\noutlet: {pressure: 5e5}\n"
#define WALLS                                                                                                \
  "walls: [{surface: blade, temperature: 280}, {surface: row1.shroud, rpm: 0}, {surface: row0.hub, rpm: "    \
  "-3500, turning_between: [0.03, 1]}, {surface: row2.hub, slip: true}]\n"

#define WATER "fluid: {model: incompressible, density: 1000, viscosity: 1e-3}\n"

static const char *const cases[][2] = {
    {"euler", STAGE PLAIN "model: euler"},
    {"laminar", STAGE PLAIN WALLS "model: laminar\nfluid: {viscosity: 0.01}"},
    {"sa", STAGE PLAIN},
    {"k-omega", STAGE PLAIN WALLS "model: k-omega"},
    {"sst", STAGE PLAIN WALLS "model: sst"},
    {"jst, area averages", STAGE PLAIN "solver: {scheme: jst, averaging: area, non_reflecting: false}"},
    {"unmixed, mixed-out averages", STAGE PLAIN "solver: {mixing_plane: unmixed, averaging: mixed-out}"},
    {"mass flow",
     STAGE "inlet: {" TOTALS ", tangential_velocity: 20, non_reflecting: true}\noutlet: {mass_flow: 8}"},
    {"peng-robinson", STAGE VAPOUR "model: sst\nsolver: {averaging: mixed-out}"},
    {"incompressible, by velocity",
     STAGE WATER "inlet: {velocity: 40, velocity_shape: parabolic, swirl_angle: 10}\noutlet: {pressure: "
                 "-1e5}\nsolver: {averaging: mixed-out}"},
    {"incompressible, by mass flow",
     STAGE WATER "inlet: {total_pressure: 0, non_reflecting: true}\noutlet: {mass_flow: 3000}\nmodel: sst"},
    {"cascade",
     "rows: [{name: row0, pitch: 0.05}]\n" PLAIN "freestream: {mach: 0.3, pressure: 1e5, temperature: 300}"}};

/* A direction among the inputs, by field. */
enum { INPUTS = 7 };
typedef struct {
  Field *field[INPUTS];
  double *change[INPUTS];
} Direction;

static size_t Length(const Field *field)
{
  return (size_t)field->count * field->stride;
}

/* Fields that every rank holds whole, the first four, get the same change on each. */
static Direction DirectionCreate(const Problem *p, bool full)
{
  Direction d = {.field = {p->frame, p->exit_pressure, p->exit_mass_flow, p->wall_temperature, p->change,
                           p->x, p->state}};
  const double speed = ProblemPhysics(p)->reference.speed;

  srand48(1);
  for (int f = 0; f < INPUTS; f++) {
    d.change[f] = calloc(Length(d.field[f]) + 1, sizeof(double));
    for (size_t i = 0; i < Length(d.field[f]) && (full || d.field[f] == p->state); i++) {
      const int k = (int)(i % d.field[f]->stride);
      double size = fabs(d.field[f]->value[i]);

      if (d.field[f] == p->x) size = 1e-3;
      if (d.field[f] == p->change && k < FACE_KEYS) size = BoundaryKeyOf(p->root, p->mesh, k).large;
      if (d.field[f] == p->state && k >= 1 && k <= 3) size = 0.1 * speed;
      if (k < d.field[f]->size) d.change[f][i] = size * (2 * drand48() - 1);
    }
  }
  return d;
}

static void DirectionDestroy(Direction d)
{
  for (int f = 0; f < INPUTS; f++) free(d.change[f]);
}

/* The outputs: the own cells' residuals, then the functions. */
static size_t OutputsCopy(const Problem *p, bool dual, double **outputs)
{
  const size_t residuals = (size_t)p->domain->nowned * p->residual->stride,
               total = residuals + Length(p->performance);

  *outputs = malloc(total * sizeof(double));
  memcpy(*outputs, dual ? p->residual->dual : p->residual->value, residuals * sizeof(double));
  memcpy(*outputs + residuals, dual ? p->performance->dual : p->performance->value,
         Length(p->performance) * sizeof(double));
  return total;
}

static void Sweep(Problem *p, Mode mode)
{
  const bool reverse = mode == MODE_REVERSE || mode == MODE_FULL_REVERSE;

  for (int i = 0; i < 3; i++) {
    const Stage stage = (Stage)(reverse ? STAGE_FUNCTIONS - i : STAGE_GEOMETRY + i);

    if (stage != STAGE_GEOMETRY || (mode != MODE_TANGENT && mode != MODE_REVERSE))
      RIG_CALL(GraphSweep(p->graph, stage, mode));
  }
}

static size_t Tangent(Problem *p, Direction d, Mode mode, double **outputs)
{
  GraphZeroDuals(p->graph, STAGE_INPUT, true);
  for (int f = 0; f < INPUTS; f++) memcpy(d.field[f]->dual, d.change[f], Length(d.field[f]) * sizeof(double));
  Sweep(p, mode);
  return OutputsCopy(p, true, outputs);
}

static void Displaced(Problem *p, Direction d, double step, double **outputs)
{
  for (int f = 0; f < INPUTS; f++)
    for (size_t i = 0; i < Length(d.field[f]); i++) d.field[f]->value[i] += step * d.change[f][i];
  Sweep(p, MODE_VALUE);
  OutputsCopy(p, false, outputs);
}

static double Reduce(double value, MPI_Op op)
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, op, PETSC_COMM_WORLD);
  return value;
}

/* An output's class: its equation, or after those its kind of function. */
static int ClassOf(const Problem *p, size_t i)
{
  const size_t residuals = (size_t)p->domain->nowned * p->residual->stride;

  return (int)(i < residuals ? i % p->residual->stride
                             : p->residual->stride + (i - residuals) % p->performance->stride);
}

enum { CLASSES = 8 + KERNEL_STRIDE(FUNCTION_KINDS) };

static void ClassSizes(const Problem *p, size_t n, const double outputs[], double size[CLASSES])
{
  memset(size, 0, CLASSES * sizeof *size);
  for (size_t i = 0; i < n; i++) size[ClassOf(p, i)] = fmax(size[ClassOf(p, i)], fabs(outputs[i]));
  for (int k = 0; k < CLASSES; k++) size[k] = Reduce(size[k], MPI_MAX);
}

/* The cold start, roughened so that no term is at rest. */
static Rig RoughRig(const char *text)
{
  Rig rig = RigCreate(text, (RigShape){.bladed = true, .jitter = 0.15, .cells = {9, 8, 4}});
  Problem *p = rig.problem;

  RIG_CALL(GraphPrepareFull(p->graph));
  RIG_CALL(ProblemGuess(p));
  const Direction d = DirectionCreate(p, false);

  for (size_t i = 0; i < Length(p->state); i++) p->state->value[i] += 0.05 * d.change[INPUTS - 1][i];
  DirectionDestroy(d);
  Sweep(p, MODE_VALUE);
  return rig;
}

static void CheckDotProduct(Problem *p, Mode tangent, Mode reverse)
{
  const Direction d = DirectionCreate(p, tangent == MODE_FULL_TANGENT);
  const size_t residuals = (size_t)p->domain->nowned * p->residual->stride;
  double *outputs, size[CLASSES], forward = 0, backward = 0;
  const size_t n = Tangent(p, d, tangent, &outputs);

  ClassSizes(p, n, outputs, size);
  for (Stage stage = STAGE_INPUT; stage <= STAGE_FUNCTIONS; stage++) GraphZeroDuals(p->graph, stage, true);
  for (size_t i = 0; i < n; i++) { /* every class weighs alike, and the terms do not cancel */
    const double seed = outputs[i] == 0 ? 0 : copysign(drand48(), outputs[i]) / size[ClassOf(p, i)];

    *(i < residuals ? &p->residual->dual[i] : &p->performance->dual[i - residuals]) = seed;
    forward += seed * outputs[i];
  }
  Sweep(p, reverse);
  for (int f = 0; f < INPUTS; f++)
    for (size_t i = 0; i < Length(d.field[f]); i++) backward += d.field[f]->dual[i] * d.change[f][i];
  forward = Reduce(forward, MPI_SUM);
  assert_true(forward > 1);
  RigAssertNear(Reduce(backward, MPI_SUM), forward, 1e-12 * forward);
  free(outputs);
  DirectionDestroy(d);
}

/* Of fourth order, since a rough state can bring a function near a pole. */
static void CheckDifferences(Problem *p)
{
  const Direction d = DirectionCreate(p, true);
  const double step = 1e-6, moves[4] = {-2, 1, 2, 1};
  double *exact, *at[4], size[CLASSES], worst = 0;
  const size_t n = Tangent(p, d, MODE_FULL_TANGENT, &exact);

  ClassSizes(p, n, exact, size);
  for (int k = 0; k < 4; k++) Displaced(p, d, moves[k] * step, &at[k]);
  for (size_t i = 0; i < n; i++) {
    const double error = fabs((8 * (at[2][i] - at[1][i]) - (at[3][i] - at[0][i])) / (12 * step) - exact[i]);

    assert_true(isfinite(error));
    if (error > 0) worst = fmax(worst, error / size[ClassOf(p, i)]);
  }
  RigAssertNear(Reduce(worst, MPI_MAX), 0, 1e-6);
  for (int k = 0; k < 4; k++) free(at[k]);
  free(exact);
  DirectionDestroy(d);
}

static void TestDerivatives(void **state)
{
  Rig rig = RoughRig(*state);

  CheckDotProduct(rig.problem, MODE_TANGENT, MODE_REVERSE);
  CheckDotProduct(rig.problem, MODE_FULL_TANGENT, MODE_FULL_REVERSE);
  CheckDifferences(rig.problem);
  RigDestroy(rig);
}

/* At any state, not just a converged one, and between rows whose bands differ. */
static void TestMixingPlanesConserve(void **state)
{
  Rig rig = RoughRig(STAGE PLAIN "model: sst");

  (void)state;
  for (PetscInt row = 0; row < 2; row++) {
    const Imbalance gap = ReportImbalance(rig.problem, row);
    const Balance *up = FieldValue(Balance, rig.problem->station_flux, 2 * row + 1),
                  *down = FieldValue(Balance, rig.problem->station_flux, 2 * row + 2);

    assert_int_not_equal(rig.mesh->row[row].bands[ROW_OUTLET].count,
                         rig.mesh->row[row + 1].bands[ROW_INLET].count);
    RigAssertNear(fmax(gap.mass, fmax(gap.momentum, gap.energy)), 0, 1e-13);
    for (int k = 0; k < MAX_TURBULENCE; k++)
      RigAssertNear(-down->turbulence[k], up->turbulence[k], 1e-13 * fabs(up->turbulence[k]));
  }
  RigDestroy(rig);
}

/* What the faces between cells carry cancels, so the residuals add up to what crosses the boundary. */
static void TestMassIsConserved(void **state)
{
  Rig rig = RoughRig(STAGE PLAIN);
  const Problem *p = rig.problem;
  const double in = FieldValue(Balance, p->station_flux, 0)->mass,
               out = FieldValue(Balance, p->station_flux, 5)->mass;
  double sum = 0;

  (void)state;
  for (PetscInt c = 0; c < p->domain->nowned; c++)
    sum += rig.mesh->row[p->domain->row[c]].blades * FieldValue(Balance, p->residual, c)->mass;
  RigAssertNear(Reduce(sum, MPI_SUM), in + out, 1e-12 * out);
  RigDestroy(rig);
}

int main(int argc, char **argv)
{
  enum { CASES = sizeof cases / sizeof *cases };
  struct CMUnitTest tests[CASES + 2] = {cmocka_unit_test(TestMixingPlanesConserve),
                                        cmocka_unit_test(TestMassIsConserved)};

  for (int i = 0; i < CASES; i++)
    tests[2 + i] = (struct CMUnitTest){
        .name = cases[i][0], .test_func = TestDerivatives, .initial_state = (void *)cases[i][1]};
  RigStart(argc, argv);
  return RigFinish(cmocka_run_group_tests(tests, NULL, NULL));
}
