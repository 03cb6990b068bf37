/* The mesh: its views, its quality and y+. */
#include "core/quality.h"
#include "report/section.h"
#include <unistd.h>

/* The limits of docs/geometry.md. */
static const double poor_jacobian = 0.05, poor_skew = 80;

/* The mesher's own figures went with the cache, if that was deleted before the first report. */
static PetscErrorCode FindQuality(const Report *report, const Scene *scene, json_t **summary)
{
  char path[PETSC_MAX_PATH_LEN];
  *summary = json_incref(JsonAt(report->journal, "mesh", "summary"));
  if (*summary) return 0;
  PetscCall(FileTemporaryName(ReportPath(report, "quality.json"), path));
  PetscCall(MeshReportQuality(scene->mesh, false, path));
  *summary = json_load_file(path, 0, NULL);
  unlink(path);
  return 0;
}

static PetscErrorCode WriteQuality(const Report *report, const Scene *scene)
{
  Page *page = report->page;
  json_t *summary;
  PetscCall(FindQuality(report, scene, &summary));
  PageTableOpen(page, "Quality");
  PageLine(page, "Row", "Cells", "Least Jacobian", "Mean skew, deg", "Largest skew, deg",
           "Largest volume ratio", "First cells' wall distance, mm");
  for (const MeshRow *row = scene->mesh->row; row < scene->mesh->row + scene->mesh->nrows; row++) {
    const json_t *q = JsonAt(summary, "quality", row->name);
    PageLine(page, row->name, PageText(page, "%d", row->ncells));
    PageJudgedCell(page, PageNumber(page, NumberAt(q, "least_jacobian"), 3),
                   NumberAt(q, "least_jacobian") < poor_jacobian);
    PageMore(page, PageNumber(page, NumberAt(q, "mean_skew"), 3));
    PageJudgedCell(page, PageNumber(page, NumberAt(q, "max_skew"), 3), NumberAt(q, "max_skew") > poor_skew);
    PageMore(page, PageNumber(page, NumberAt(q, "max_volume_ratio"), 3),
             PageNumber(page, 1e3 * NumberAt(q, "wall_distance"), 3));
  }
  PageTableClose(
      page,
      PageText(page, "The Jacobian is 1 in a brick. One below %g, or a skew above %g degrees, is marked.",
               poor_jacobian, poor_skew));
  json_decref(summary);
  return 0;
}

/* The ends of a row's outline along x, with a tenth of its length round them. */
static void CloseUps(const View *whole, PetscInt row, const char *const titles[2], View views[2])
{
  const Vertex *end[2] = {NULL, NULL};
  FOR_VERTICES (v, whole->sheet[row].part[PART_OUTLINE]) {
    if (!end[0] || v->x < end[0]->x) end[0] = v;
    if (!end[1] || v->x > end[1]->x) end[1] = v;
  }
  for (int k = 0; k < 2 && end[0] && end[1]; k++) {
    const double reach = 0.1 * hypot(end[1]->x - end[0]->x, end[1]->y - end[0]->y);
    views[k] = *whole;
    views[k].title = titles[k];
    views[k].x.low = end[k]->x - reach, views[k].x.high = end[k]->x + reach;
    views[k].y.low = end[k]->y - reach, views[k].y.high = end[k]->y + reach;
  }
}

/* Near mid-span, but clear of any layer of nodes: a cut along one would show the lines of both its sides. */
static double ClearSpan(const Scene *scene)
{
  enum { REACH = 6 }; /* percent */
  int near[2 * REACH + 3] = {0}, chosen = 0;
  for (PetscInt i = 0; i < scene->mesh->nnodes; i++) {
    const double offset = floor(100 * scene->span[i]) - 50;
    if (fabs(offset) <= REACH + 1) near[(int)offset + REACH + 1]++;
  }
  for (int k = 1; k <= 2 * REACH; k++) {
    const int offset = k % 2 ? (k + 1) / 2 : -k / 2;
    if (near[offset + REACH] + near[offset + REACH + 1] < near[chosen + REACH] + near[chosen + REACH + 1])
      chosen = offset;
  }
  return (50 + chosen) / 100.0;
}

static PetscErrorCode DrawMesh(const Scene *scene)
{
  Page *page = scene->page;
  View view, *edges;
  if (!scene->planar) {
    PetscCall(ViewMeridional(scene, false, &view));
    PetscCall(PictureWrite(
        page,
        &(Picture){.title = "Meridional view", "The mesh of the periodic sides, with any blades in grey."}, 1,
        &view));
  }
  if (scene->thin) return 0;
  PetscCall(ViewAtSpan(scene, ClearSpan(scene), &view));
  PetscCall(PictureWrite(page, &(Picture){.title = "Blade-to-blade view"}, 1, &view));
  PetscCall(PoolNew(&page->pool, 2 * scene->mesh->nrows, &edges));
  for (PetscInt row = 0; row < scene->mesh->nrows; row++) {
    const char *name = scene->mesh->row[row].name, *titles[] = {PageText(page, "%s, leading edge", name),
                                                                PageText(page, "%s, trailing edge", name)};
    if (scene->nblades[row] && scene->mesh->row[row].pitch > 0)
      CloseUps(&view, row, titles, edges + 2 * (size_t)row);
  }
  PetscCall(PictureWrite(page, &(Picture){.title = "Round the edges"}, 2 * scene->mesh->nrows, edges));
  return 0;
}

static PetscErrorCode DrawYPlus(const Report *report, const Scene *scene)
{
  Page *page = report->page;
  const json_t *y = JsonAt(report->journal, "flow", "summary", "y_plus");
  Picture picture = {"y+ on the blades", .label = "y+", .spare = 0.002};
  const double *pressure;
  PetscCall(SceneField(scene, "Wall", "YPlus", &picture.values));
  PetscCall(SceneField(scene, "Wall", "WallPressure", &pressure));
  if (!picture.values || !(NumberAt(y, "max") > 0)) return 0;
  PageHeading(page, "y+");
  PageNote(page, PageText(page,
                          "At the first cells' centres y+ has a mean of %.3g and is at most %.3g. The wall "
                          "law holds from below 1 to about 200.",
                          NumberAt(y, "mean"), NumberAt(y, "max")));
  PetscCall(DrawBlades(scene, pressure, picture));
  picture.title = "y+ on hub and shroud";
  PetscCall(DrawEndwalls(scene, picture));
  return 0;
}

PetscErrorCode SectionMesh(Report *report)
{
  const Scene *scene;
  PetscCall(ReportScene(report, SCENE_MESH, &scene));
  if (!scene) return 0;
  PetscCall(WriteQuality(report, scene));
  PetscCall(DrawMesh(scene));
  PetscCall(DrawYPlus(report, scene));
  return 0;
}
