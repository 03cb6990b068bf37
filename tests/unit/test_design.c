/* Design variables, measures and both deformations, on a stage with a twisted rotor, a tip gap and wall
   layers for y+ = 1. */
#include "core/boundary.h"
#include "core/quality.h"
#include "geom/channelmap.h"
#include "geom/curve.h"
#include "geom/design.h"
#include "geom/machine.h"
#include "geom/measure.h"
#include "meshdef/deform.h"
#include "tests/unit/rig.h"

static const double hub = 0.2, span = 0.03;

typedef struct {
  Pool pool;
  Case *loaded;
  Mesh *mesh;
  Deformation *deformation[2]; /* by inverse distance, and by elasticity */
  Point *x, *other;
  /* Of the latest Define. */
  Case *defined;
  Design *design;
  DesignChange change, slope;
  double values[200];
} Fixture;

static const char bumps[] =
    "design=[{name: hub, surface: rotor.hub, count: [3, 3], bounds: [-1, 1]}, {name: one, surface: "
    "stator.shroud, bumps: [{position: [0.5, 0.5], width: [0.4, 0.4]}], bounds: [-1, 1]}, {name: blade, "
    "surface: rotor.blade, count: [4, 2], bounds: [-1, 1]}]";

static const char mixture[] =
    "design=[{name: a, type: ffd, surface: rotor.blade, degree: [4, 1, 2], directions: [tangential, axial], "
    "bounds: [-1, 1]},"
    "{name: b, type: stagger, surface: rotor.blade, count: [3], bounds: [-1, 1]}, {name: c, type: lean, "
    "surface: rotor.blade, count: [2], bounds: [-1, 1]},"
    "{name: d, type: sweep, surface: stator.blade, count: [2], bounds: [-1, 1]}, {name: e, type: camber, "
    "surface: rotor.blade, bounds: [-1, 1]},"
    "{name: f, type: thickness, surface: rotor.blade, count: [2], bounds: [-1, 1]}, {name: g, type: fourier, "
    "surface: rotor.hub, count: [2, 2], bounds: [-1, 1]},"
    "{name: h, type: axisymmetric, surface: rotor.shroud, count: [2], bounds: [-1, 1]}, {name: i, type: "
    "boundary, key: inlet.swirl_angle, count: [4], bounds: [-1, 1]}]";

static int SetUp(void **state)
{
  static const char *const changes[] = {"rows.rotor.tip_gap=0.0005", "rows.rotor.span_cells=15",
                                        "mesh={passage_cells: 500, span_cells: 14, y_plus: 1, growth: 2.2}"};
  static Fixture s;

  RIG_CALL(CaseLoad("tests/cases/stage.yaml", 3, changes, &s.loaded));
  RIG_CALL(MachineMesh(CaseRoot(s.loaded), &s.mesh));
  for (int elastic = 0; elastic < 2; elastic++)
    RIG_CALL(DeformationCreate(&s.pool, s.mesh, elastic, &s.deformation[elastic]));
  RIG_CALL(PoolNew(&s.pool, 2 * s.mesh->nnodes, &s.x));
  s.other = s.x + s.mesh->nnodes;
  *state = &s;
  return 0;
}

static int TearDown(void **state)
{
  Fixture *s = *state;

  return DeformationDestroy(&s->deformation[0]) || DeformationDestroy(&s->deformation[1]) ||
         DesignDestroy(&s->design) || CaseDestroy(&s->defined) || MeshDestroy(&s->mesh) ||
         CaseDestroy(&s->loaded) || PoolEmpty(&s->pool);
}

static PetscErrorCode Define(Fixture *s, const char *design)
{
  PetscCall(DesignDestroy(&s->design));
  PetscCall(CaseDestroy(&s->defined));
  PetscCall(CaseLoad("tests/cases/stage.yaml", 2, (const char *[]){"rows.rotor.tip_gap=0.0005", design},
                     &s->defined));
  PetscCall(DesignCreate(CaseRoot(s->defined), s->mesh, &s->design));
  PetscCall(DesignChangeCreate(s->design, &s->change));
  PetscCall(DesignChangeCreate(s->design, &s->slope));
  memset(s->values, 0, sizeof s->values);
  return 0;
}

static void Deform(Fixture *s, int elastic, Point x[])
{
  DesignApply(s->design, s->values, s->change);
  RIG_CALL(DeformationApply(s->deformation[elastic], s->change.wall, x));
}

static PetscErrorCode CheckMoved(Fixture *s)
{
  Mesh moved = *s->mesh;

  moved.x = s->x;
  return MeshCheckCells(&moved, "");
}

static void SetBumps(Fixture *s, double endwalls, double blade)
{
  assert_int_equal(DesignCount(s->design), 18);
  for (int i = 0; i < 18; i++) s->values[i] = (i < 10 ? endwalls : blade) * cos(2.0 * i);
}

static void AssertWallsMoveAsAsked(Fixture *s, int elastic)
{
  const Mesh *m = s->mesh;
  const WallFrame *frame = DesignFrames(s->design);
  double highest = 0;

  SetBumps(s, 0.1 * span, 0);
  Deform(s, elastic, s->x);
  RIG_CALL(CheckMoved(s));
  for (PetscInt i = 0; i < m->nnodes; i++) {
    const Point move = PointSub(s->x[i], m->x[i]), local = LocalFromCartesian(m, m->x[i], move);
    const double lift = MeshCylindrical(m, s->x[i]).radius - MeshCylindrical(m, m->x[i]).radius;

    highest = fmax(highest, fabs(lift));
    if (frame[i].marks & ON_OPENING) RigAssertNear(PointNorm(move), 0, 1e-15);
    else if (frame[i].marks & ON_ENDWALL)
      RigAssertNear(lift, PointDot(s->change.wall[i], MeshCylindrical(m, m->x[i]).e_radial), 1e-6);
    if (frame[i].marks & ON_BLADE) RigAssertNear(PointDot(local, PointUnit(frame[i].side)), 0, 2e-5);
    if (m->twin[i] >= 0)
      RigAssertNear(PointDistance(s->x[i], MeshImagePoint(m, i >= m->row[1].first_node, 1, s->x[m->twin[i]])),
                    0, 1e-15);
  }
  assert_true(highest > 0.1 * span);
  SetBumps(s, 0, 0.0005);
  Deform(s, elastic, s->x);
  RIG_CALL(CheckMoved(s));
  for (PetscInt i = 0; i < m->nnodes; i++) {
    if (frame[i].marks & ON_BLADE)
      RigAssertNear(PointDistance(PointSub(s->x[i], m->x[i]), s->change.wall[i]), 0, 2e-6);
    if (frame[i].marks >> PATCH_HUB & 1) RigAssertNear(MeshCylindrical(m, s->x[i]).radius, hub, 1e-6);
  }
}

static void TestWallsMoveAsAsked(void **state)
{
  RIG_CALL(Define(*state, bumps));
  for (int elastic = 0; elastic < 2; elastic++) AssertWallsMoveAsAsked(*state, elastic);
}

static void TestAnInvertedCellIsNamed(void **state)
{
  Fixture *s = *state;

  RIG_CALL(Define(s, bumps));
  SetBumps(s, 0.04, 0);
  Deform(s, false, s->x);
  assert_int_equal(ErrorStatus(CheckMoved(s)), STATUS_FAILED);
  assert_non_null(strstr(ErrorMessage(), "inverted, the worst at row "));
}

static void TestLayersBearARestaggerOnABump(void **state)
{
  Fixture *s = *state;

  RIG_CALL(Define(
      s,
      "design=[{name: a, type: stagger, surface: stator.blade, bounds: [-5, 5]}, {name: b, type: stagger, "
      "surface: rotor.blade, bounds: [-5, 5]},"
      "{name: c, surface: rotor.hub, bumps: [{position: [0.5, 0.5], width: [0.5, 0.5]}], bounds: [-1, 1]}]"));
  for (int k = 0; k < 4; k++) {
    const double sign = k % 2 ? -1 : 1;

    s->values[0] = s->values[1] = 5 * sign, s->values[2] = 0.1 * span * sign;
    Deform(s, k / 2, s->x);
    RIG_CALL(CheckMoved(s));
  }
}

static double Measured(Fixture *s, MeasureKind kind, int row, double at)
{
  Measure *measure;

  RIG_CALL(MeasureCreate(&s->pool, s->mesh, DesignFrames(s->design), (MeasureName){kind, row, at}, &measure));
  DesignApply(s->design, s->values, s->change);
  return MeasureOf(measure, s->change.wall, NULL);
}

/* The direction, in degrees, from one point of the stator's mid-span section to another. Points count from
   the leading edge. */
static double Heading(Fixture *s, int from, int to)
{
  Point plane[200];
  Skin *skins;
  Slice slice;
  int count;

  RIG_CALL(SkinsFind(&s->pool, s->mesh, DesignFrames(s->design), 0, &count, &skins));
  RIG_CALL(SkinSlice(&s->pool, skins, 0.5, &slice));
  assert_in_range(slice.count, 20, 200);
  DesignApply(s->design, s->values, s->change);
  SliceMove(skins, &slice, s->change.wall, plane);
  const Point line = PointSub(plane[to < 0 ? 0 : slice.leading + to], plane[slice.leading + from]);

  return atan2(line.y, line.x) * 180 / M_PI;
}

/* Of neighbouring stator blades, which is at the hub. */
static double NearestNodes(const Mesh *m)
{
  double least = INFINITY;

  FOR_FACES (f, m, 0, PATCH_BLADE) {
    const Point image = MeshImagePoint(m, 0, 1, m->x[m->face[f].node[0]]);

    FOR_FACES (g, m, 0, PATCH_BLADE) least = fmin(least, PointDistance(image, m->x[m->face[g].node[0]]));
  }
  return least;
}

/* The stator has a stagger of 40 degrees and a trailing edge 2 mm thick. */
static void TestVariablesMeanWhatTheySay(void **state)
{
  Fixture *s = *state;

  RIG_CALL(Define(s, "design=[{name: a, type: stagger, surface: stator.blade, bounds: [-5, 5]}, {name: b, "
                     "type: thickness, surface: stator.blade, bounds: [-1, 1]},"
                     "{name: c, type: camber, surface: stator.blade, bounds: [-5, 5]}]"));
  const double area = Measured(s, MEASURE_SECTION_AREA, 0, 0.5), throat = Measured(s, MEASURE_THROAT, 0, 0.5),
               chord = Heading(s, 0, -1), least = Measured(s, MEASURE_MIN_THICKNESS, 0, NAN);

  RigAssertNear(chord, 40, 2);
  RigAssertNear(Measured(s, MEASURE_THROAT, 0, 0) / NearestNodes(s->mesh), 0.995, 0.006);
  RigAssertNear(Measured(s, MEASURE_TRAILING_THICKNESS, 0, NAN), 0.0022, 0.0003);
  RigAssertNear(least, 0.002, 0.0002);
  assert_true(least < Measured(s, MEASURE_TRAILING_THICKNESS, 0, NAN));
  s->values[0] = 5;
  RigAssertNear(Heading(s, 0, -1), chord + 5, 0.01);
  RigAssertNear(Measured(s, MEASURE_SECTION_AREA, 0, 0.5) / area, 1, 1e-3);
  assert_true(Measured(s, MEASURE_THROAT, 0, 0.5) < throat - 0.002);
  s->values[0] = 0, s->values[1] = 0.2;
  RigAssertNear(Measured(s, MEASURE_SECTION_AREA, 0, 0.5) / area, 1.2, 1e-4);
  s->values[1] = -1.5;
  assert_true(Measured(s, MEASURE_MIN_THICKNESS, 0, NAN) < 0);
  s->values[1] = 0, s->values[2] = 5;
  RigAssertNear(Heading(s, 0, -1), chord, 0.05);
  assert_true(Measured(s, MEASURE_THROAT, 0, 0.5) < throat - 2e-4);
}

/* With all free points moved alike, the displacement is the fade alone. */
static void TestABoxHoldsTheTrailingEdge(void **state)
{
  Fixture *s = *state;
  const Mesh *m = s->mesh;
  double first = INFINITY, last = -INFINITY;

  RIG_CALL(Define(
      s,
      "design=[{name: a, type: ffd, surface: stator.blade, degree: [6, 2, 1], hold: 0.2, bounds: [-1, 1]}]"));
  assert_int_equal(DesignCount(s->design), 7 * 3 * 2);
  for (int i = 0; i < 42; i++) s->values[i] = 1;
  DesignApply(s->design, s->values, s->change);
  FOR_FACES (f, m, 0, PATCH_BLADE)
    first = fmin(first, m->x[m->face[f].node[0]].z), last = fmax(last, m->x[m->face[f].node[0]].z);
  FOR_FACES (f, m, 0, PATCH_BLADE) {
    const PetscInt node = m->face[f].node[0];
    const double u = fmin((m->x[node].z - first) / (0.8 * (last - first)), 1);
    const Point local = LocalFromCartesian(m, m->x[node], s->change.wall[node]);

    RigAssertNear(local.z, pow(1 - pow(u, 12), 3), u < 1 ? 2e-3 : 1e-7);
    RigAssertNear(hypot(local.x, local.y), 0, 1e-15);
  }
}

static void TestSplinesSumToOne(void **state)
{
  (void)state;
  for (int k = 0; k <= 20; k++) {
    double sum = 0;

    for (int i = 0; i < 7; i++) sum += BSpline(7, 3, i, k / 20.0);
    RigAssertNear(sum, 1, 1e-15);
  }
  RigAssertNear(BSpline(7, 3, 3, 0.5), 2.0 / 3, 1e-15);
}

static void SetMixture(Fixture *s, double size)
{
  for (int i = 0; i < DesignCount(s->design); i++)
    s->values[i] = size * DesignVariableAt(s->design, i)->large * cos(2.0 * i);
}

static double Seeded(Fixture *s, const Point seed[], const Point x[])
{
  double sum = 0;

  for (PetscInt i = 0; i < s->mesh->nnodes; i++) sum += PointDot(seed[i], x[i]);
  return sum;
}

/* Of the function sum(seed . x), at a design away from the baseline. */
static void AssertDerivativesAgree(Fixture *s, int elastic, const Point seed[])
{
  const double size = 0.1, step = 1e-4;
  double gradient[200], exact = 0;

  SetMixture(s, size * (1 + step)), Deform(s, elastic, s->x);
  SetMixture(s, size * (1 - step)), Deform(s, elastic, s->other);
  for (PetscInt i = 0; i < s->mesh->nnodes; i++) s->other[i] = PointSub(s->x[i], s->other[i]);
  const double difference = Seeded(s, seed, s->other) / (2 * step);

  SetMixture(s, size), Deform(s, elastic, s->x);
  RIG_CALL(DeformationTranspose(s->deformation[elastic], s->x, seed, s->slope.wall));
  DesignGradient(s->design, s->values, s->slope, gradient);
  for (int i = 0; i < DesignCount(s->design); i++) exact += gradient[i] * s->values[i];
  RigAssertNear(exact / difference, 1, 1e-8);
  for (int i = 1; i < 82; i += 20) {
    DesignTangent(s->design, s->values, i, s->change);
    RIG_CALL(DeformationTangent(s->deformation[elastic], s->x, s->change.wall, s->other));
    RigAssertNear(Seeded(s, seed, s->other) / gradient[i], 1, 1e-9);
  }
}

static void TestDerivativesMatchDifferences(void **state)
{
  Fixture *s = *state;
  Point *seed;

  RIG_CALL(Define(s, mixture));
  RIG_CALL(PoolNew(&s->pool, s->mesh->nnodes, &seed));
  for (PetscInt i = 0; i < s->mesh->nnodes; i++)
    seed[i] = (Point){drand48(), drand48() - 0.3, drand48() - 0.7};
  for (int elastic = 0; elastic < 2; elastic++) AssertDerivativesAgree(s, elastic, seed);
}

static void TestMeasuresMatchDifferences(void **state)
{
  const double size = 0.03, step = 1e-5;
  Fixture *s = *state;

  RIG_CALL(Define(s, mixture));
  /* A row's ends stay, so its axial length has a derivative only in a bend: see tests/e2e/test_passage.py. */
  for (MeasureKind kind = 0; kind < MEASURE_AXIAL_LENGTH; kind++) {
    double gradient[200], exact = 0, value[3];
    Measure *measure;

    RIG_CALL(
        MeasureCreate(&s->pool, s->mesh, DesignFrames(s->design), (MeasureName){kind, 1, NAN}, &measure));
    memset(s->slope.wall, 0, s->mesh->nnodes * sizeof(Point));
    for (int k = 0; k < 3; k++) {
      SetMixture(s, size * (1 + step * (k == 0) - step * (k == 1)));
      DesignApply(s->design, s->values, s->change);
      value[k] = MeasureOf(measure, s->change.wall, k == 2 ? s->slope.wall : NULL);
    }
    DesignGradient(s->design, s->values, s->slope, gradient);
    for (int i = 0; i < DesignCount(s->design); i++) exact += gradient[i] * s->values[i];
    RigAssertNear(exact * 2 * step / (value[0] - value[1]), 1, 1e-6);
  }
}

static void TestAChannelsMapInverts(void **state)
{
  Fixture *s = *state;
  ChannelMap *map;
  Case *channel;

  RIG_CALL(CaseLoad("cases/return_channel.yaml", 0, NULL, &channel));
  RIG_CALL(ChannelMapRead(&s->pool, CaseRoot(channel), &map));
  for (int i = 0; i < 200; i++) {
    const Point wanted = {drand48(), drand48(), 0};
    Point found;

    assert_true(ChannelMapLocate(map, ChannelMapPoint(map, wanted.x, wanted.y), &found));
    RigAssertNear(PointDistance(found, wanted), 0, 1e-12);
  }
  RIG_CALL(CaseDestroy(&channel));
}

static void TestBadDesignsAreRefused(void **state)
{
  static const char *const bad[][2] = {
      {"surface: rotor.shroud, count: [2, 2]", "must stay axisymmetric"},
      {"type: fourier, surface: rotor.shroud, count: [2, 2]", "must stay axisymmetric"},
      {"surface: rotor.hub, count: [999]", "moves nothing"},
      {"type: axisymmetric, surface: rotor.hub, count: [999]", "moves nothing"},
      {"type: ffd, surface: rotor.blade, directions: [radial]", "moves nothing"},
      {"type: boundary, key: rows.stator.rpm", "moves nothing"},
      {"surface: rotor.tip, count: [2]", "has no wall 'rotor.tip'"},
      {"type: ffd, surface: rotor.hub", "shapes a blade"},
      {"type: fourier, surface: rotor.blade, count: [2, 2]", "shapes a hub"},
      {"type: ffd, surface: rotor.blade, degree: [2, 2]", "give three numbers"},
      {"type: lean, surface: rotor.blade, hold: 0.1", "does not go with"},
      {"type: lean", "surface: is missing"}};
  char design[256];

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(bad); i++) {
    (void)snprintf(design, sizeof design, "design=[{name: a, %s, bounds: [-1, 1]}]", bad[i][0]);
    assert_int_equal(ErrorStatus(Define(*state, design)), STATUS_BAD_INPUT);
    if (!strstr(ErrorMessage(), bad[i][1])) fail_msg("%s", ErrorMessage());
  }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TestWallsMoveAsAsked),
                                     cmocka_unit_test(TestAnInvertedCellIsNamed),
                                     cmocka_unit_test(TestLayersBearARestaggerOnABump),
                                     cmocka_unit_test(TestVariablesMeanWhatTheySay),
                                     cmocka_unit_test(TestABoxHoldsTheTrailingEdge),
                                     cmocka_unit_test(TestSplinesSumToOne),
                                     cmocka_unit_test(TestDerivativesMatchDifferences),
                                     cmocka_unit_test(TestMeasuresMatchDifferences),
                                     cmocka_unit_test(TestAChannelsMapInverts),
                                     cmocka_unit_test(TestBadDesignsAreRefused)};

  RigStart(argc, argv);
  return RigFinish(cmocka_run_group_tests(tests, SetUp, TearDown));
}
