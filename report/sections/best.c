/* The best design against the baseline: its walls, its sections, and where its loss differs. */
#include "core/wallframe.h"
#include "report/section.h"

static const double mm = 1e3;
static const double still =
    1e-4; /* of the pitch: a wall that moves less has only had its nodes slide on it */

/* The two meshes have the same nodes and cells. */
typedef struct {
  Page *page;
  const Scene *before, *after;
  double *height,
      *sideways; /* by node, in mm: of hub and shroud towards the shroud, and of a blade into the flow */
  double least;  /* that counts as a move, in mm */
} Change;

static PetscErrorCode MeasureMoves(Change *c)
{
  const Mesh *mesh = c->before->mesh;
  WallFrame *frame;
  PetscCall(WallFramesCreate(&c->page->pool, mesh, &frame));
  PetscCall(PoolNew(&c->page->pool, mesh->nnodes, &c->height));
  PetscCall(PoolNew(&c->page->pool, mesh->nnodes, &c->sideways));
  c->least = mm * still * MeshSmallestPitch(mesh);
  for (PetscInt i = 0; i < mesh->nnodes; i++) {
    if (!(frame[i].marks & (ON_BLADE | ON_ENDWALL))) continue;
    Point move = PointScale(mm, PointSub(c->after->place[i], c->before->place[i]));
    move.z = mm * MeshThetaBetween(mesh, mesh->x[i], c->after->mesh->x[i]) *
             (mesh->annular ? c->before->place[i].y : 1);
    if (frame[i].marks & ON_ENDWALL) c->height[i] = PointDot(move, frame[i].span);
    if (frame[i].marks & ON_BLADE) c->sideways[i] = PointDot(move, PointUnit(frame[i].side));
  }
  return 0;
}

static bool HasMoved(const Change *c, PetscInt row, PatchKind kind)
{
  const double *move = kind == PATCH_BLADE ? c->sideways : c->height;
  FOR_FACES (f, c->before->mesh, row, kind)
    if (fabs(move[c->before->mesh->face[f].node[0]]) > c->least) return true;
  return false;
}

/* The height where the wall's triangles cross x, against the fraction of the pitch, which wraps round. */
static PetscErrorCode PlotCut(const Change *c, const Sheet *sheet, double x, double origin, Plot *plot)
{
  const Vertices *triangles = &sheet->part[PART_TRIANGLES];
  for (const Vertex *v = triangles->item; v < triangles->item + triangles->count; v += 3) {
    Pair end[3];
    int count = 0;
    for (int k = 0; k < 3; k++) {
      const Vertex *a = v + k, *b = v + (k + 1) % 3;
      const double t = (x - a->x) / (b->x - a->x);
      if ((a->x < x) != (b->x < x))
        end[count++] = (Pair){(a->y + t * (b->y - a->y) - origin) / sheet->period,
                              (1 - t) * c->height[a->a] + t * c->height[b->a]};
    }
    for (int k = 0; k < count; k++)
      PetscCall(PlotPoint(c->page, plot, end[k].x - floor((end[0].x + end[1].x) / 2), end[k].y));
    if (count) PetscCall(PlotPoint(c->page, plot, NAN, NAN));
  }
  return 0;
}

/* Across the passage at three places along the blade, each from the blade's upper side there. */
static PetscErrorCode DrawWallSections(const Change *c, const View *view, PetscInt row)
{
  const Sheet *sheet = &view->sheet[row];
  const Extent blade = ExtentOf(&(View){.nsheets = 1, .sheet = (Sheet *)sheet}, PART_OUTLINE);
  Plot plot = {PageText(c->page, "%s of %s: sections", view->title, c->before->mesh->row[row].name),
               .x = {"Pitches from the blade, towards +θ", 0, 1}, .y.label = "Height, mm"};
  if (!sheet->part[PART_OUTLINE].count || !(sheet->period > 0)) return 0;
  PetscCall(PlotLevel(c->page, &plot, "baseline", 0));
  for (int percent = 25; percent < 100; percent += 25) {
    const double x = blade.low.x + 0.01 * percent * (blade.high.x - blade.low.x);
    const Vertices *outline = &sheet->part[PART_OUTLINE];
    double origin = -INFINITY;
    for (const Vertex *v = outline->item; v < outline->item + outline->count; v += 2)
      if ((v[0].x < x) != (v[1].x < x))
        origin = fmax(origin, v[0].y + (x - v[0].x) / (v[1].x - v[0].x) * (v[1].y - v[0].y));
    PetscCall(PlotSeries(
        c->page, &plot,
        (Series){.label = PageText(c->page, "%d %% chord", percent), MARK_LINE, percent / 25 - 1}));
    PetscCall(PlotCut(c, sheet, x, origin, &plot));
  }
  PlotWrite(c->page, &plot);
  return 0;
}

static PetscErrorCode DrawHeights(const Change *c, PatchKind wall)
{
  const Picture picture = {wall == PATCH_HUB ? "Height of the hub over the baseline"
                                             : "Height of the shroud over the baseline",
                           wall == PATCH_HUB ? "Red is a hill, which rises into the flow."
                                             : "Red is a hollow, which recedes from the flow.",
                           c->height, "Height, mm", .palette = PALETTE_DIVERGING};
  bool any = false;
  View view;
  for (PetscInt row = 0; row < c->before->mesh->nrows; row++) any |= HasMoved(c, row, wall);
  if (!any || c->before->planar || c->before->thin) return 0;
  PetscCall(ViewOfEndwall(c->after, wall, &view));
  View untitled = view;
  untitled.title = NULL;
  PetscCall(PictureWrite(c->page, &picture, 1, &untitled));
  for (PetscInt row = 0; row < c->before->mesh->nrows; row++)
    if (HasMoved(c, row, wall)) PetscCall(DrawWallSections(c, &view, row));
  return 0;
}

/* Lines of the baseline's mesh, before and after. Both are unrolled as the baseline is, or else projected. */
static PetscErrorCode PlotOutlines(const Change *c, const View *view, PetscInt row, Plot *plot)
{
  const Vertices *outline = &view->sheet[row].part[PART_OUTLINE];
  const Mesh *mesh = c->before->mesh;
  for (int moved = 0; moved < 2; moved++) {
    PetscCall(PlotSeries(
        c->page, plot,
        (Series){.label = moved ? "best" : "baseline", MARK_LINE, moved ? COLOUR_RED : COLOUR_GREY}));
    for (int i = 0; i < outline->count; i++) {
      const Vertex *v = &outline->item[i];
      Point place = VertexPlace(v, moved ? c->after : c->before);
      place.z = VertexPlace(v, c->before).z +
                moved * ((1 - v->t) * MeshThetaBetween(mesh, mesh->x[v->a], c->after->mesh->x[v->a]) +
                         v->t * MeshThetaBetween(mesh, mesh->x[v->b], c->after->mesh->x[v->b]));
      const Point p = view->unrolling ? ViewUnroll(view, c->before, row, place) : PointScale(mm, place);
      PetscCall(PlotPoint(c->page, plot, p.x, p.y));
      if (i % 2) PetscCall(PlotPoint(c->page, plot, NAN, NAN));
    }
  }
  return 0;
}

static PetscErrorCode DrawBladeSections(const Change *c)
{
  static const double spans[] = {0.1, 0.5, 0.9};
  const Scene *s = c->before;
  const double *pressure = MeshFindFieldAt(s->mesh, "Wall", AT_NODES, "WallPressure");
  View view[3];
  bool any = false;
  for (PetscInt row = 0; row < s->mesh->nrows; row++) any |= HasMoved(c, row, PATCH_BLADE);
  if (!any && s->bladed) PageNote(c->page, "The blades' sections are unchanged.");
  if (!any) return 0;
  for (int k = 0; k < (s->planar ? 1 : 3); k++) PetscCall(ViewAtSpan(s, spans[k], &view[k]));
  for (PetscInt row = 0; row < s->mesh->nrows; row++)
    for (int k = 0; k < (s->planar ? 1 : 3) && HasMoved(c, row, PATCH_BLADE); k++) {
      Plot plot = {PageText(c->page, "Section of %s%s%s", s->mesh->row[row].name, s->planar ? "" : " at ",
                            s->planar ? "" : view[k].title),
                   .x.label = view[k].x.label, .y.label = view[k].y.label, .true_scale = true};
      PetscCall(PlotOutlines(c, &view[k], row, &plot));
      PlotWrite(c->page, &plot);
    }
  PetscCall(DrawBlades(c->after, pressure,
                       (Picture){"Movement of the blades' surface", "It is positive into the flow.",
                                 c->sideways, "Normal movement, mm", .palette = PALETTE_DIVERGING}));
  return 0;
}

/* Without blades, the section that matters is the meridional one. */
static PetscErrorCode DrawChannel(const Change *c)
{
  View view;
  if (c->before->bladed || c->before->planar) return 0;
  PetscCall(ViewMeridional(c->before, true, &view));
  Plot plot = {"Meridional section", .x.label = view.x.label, .y.label = view.y.label, .true_scale = true,
               .columns = 3};
  for (PetscInt row = 0; row < view.nsheets; row++) PetscCall(PlotOutlines(c, &view, row, &plot));
  PlotWrite(c->page, &plot);
  if (c->before->thin)
    PetscCall(DrawEndwalls(c->before, (Picture){"Height over the baseline",
                                                "It is positive from the hub towards the shroud.", c->height,
                                                .label = "Height, mm"}));
  return 0;
}

static PetscErrorCode DrawLossProfiles(const Report *report)
{
  Plot plot = {"Change of entropy along the span", .x.label = "Best less baseline, J/(kg K)",
               .y = {"Fraction of the span", 0, 1}};
  Table before, after;
  PetscCall(ReportTable(report, "profiles.csv", &before));
  PetscCall(ReportTable(report, "best/profiles.csv", &after));
  for (int line = 0, end; line < before.nlines && before.nlines == after.nlines; line = end) {
    end = TableRunEnd(&before, line, 2);
    if (end == line + 1 || strcmp(TableText(&before, line, "station"), "outlet") != 0) continue;
    PetscCall(
        PlotSeries(report->page, &plot,
                   (Series){.label = PageText(report->page, "behind %s", TableText(&before, line, "row")),
                            MARK_LINE,
                            plot.series.count}));
    for (int i = line; i < end; i++)
      PetscCall(PlotPoint(report->page, &plot,
                          TableNumber(&after, i, "entropy") - TableNumber(&before, i, "entropy"),
                          TableNumber(&before, i, "span")));
  }
  PlotWrite(report->page, &plot);
  return 0;
}

static PetscErrorCode DrawLoss(const Change *c)
{
  const Scene *s = c->after;
  const double *before, *after;
  double *change;
  View view;
  const bool gas = MeshFindField(s->mesh, "FlowSolution", "Entropy");
  const char *field = gas ? "Entropy" : "RotatingPressureStagnation",
             *title = gas ? "Change of entropy" : "Fall of total pressure";
  PetscCall(SceneField(c->before, "FlowSolution", field, &before));
  PetscCall(SceneField(s, "FlowSolution", field, &after));
  if (!before || !after) return 0;
  PetscCall(PoolNew(&c->page->pool, s->mesh->nnodes, &change));
  for (PetscInt i = 0; i < s->mesh->nnodes; i++) change[i] = (gas ? 1 : -1) * (after[i] - before[i]);
  Picture picture = {title,
                     "Node by node, from the baseline to the best design. Blue is less loss.",
                     change,
                     PageText(c->page, "%s, %s", title, gas ? "J/(kg K)" : "Pa"),
                     PALETTE_DIVERGING,
                     .spare = 0.01};
  if (s->thin) PetscCall(ViewMeridional(s, true, &view));
  if (s->thin) return PictureWrite(c->page, &picture, 1, &view);
  PetscCall(DrawSpans(s, picture));
  picture.title = PageText(c->page, "%s at the %s", title, s->mesh->nrows > 1 ? "rows' exits" : "exit");
  picture.caption = NULL;
  PetscCall(DrawEnds(s, 0, s->mesh->nrows, PATCH_OUTLET, picture));
  return 0;
}

PetscErrorCode SectionBestDesign(Report *report)
{
  const json_t *summary = JsonAt(report->journal, "results", "optimize");
  Change c = {.page = report->page};
  if (!JsonAt(summary, "best")) return 0;
  if (json_equal(JsonAt(summary, "best"), JsonAt(summary, "baseline"))) {
    PageNote(c.page, "No design has bettered the baseline.");
    return 0;
  }
  if (ReportIsOfBaseline(report)) PetscCall(ReportScene(report, SCENE_FLOW, &c.before));
  if (c.before) PetscCall(ReportScene(report, SCENE_BEST, &c.after));
  if (!c.before || !c.after || c.before->mesh->nnodes != c.after->mesh->nnodes) {
    PageNote(c.page, "The folder no longer has the flows of both the baseline and the best design; bladerow "
                     "optimize restores them.");
    return 0;
  }
  Loading before = {.scene = c.before}, after = {.scene = c.after};
  PetscCall(MeasureMoves(&c));
  PetscCall(DrawHeights(&c, PATCH_HUB));
  PetscCall(DrawHeights(&c, PATCH_SHROUD));
  PetscCall(DrawChannel(&c));
  PetscCall(DrawBladeSections(&c));
  PageHeading(c.page, "Where the loss changed");
  PetscCall(DrawLoss(&c));
  PetscCall(DrawLossProfiles(report));
  PetscCall(ReportTable(report, "loading.csv", &before.table));
  PetscCall(ReportTable(report, "best/loading.csv", &after.table));
  PetscCall(DrawLoading(&after, &before));
  return 0;
}
