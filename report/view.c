/* What all views share, and those that are projections. The unrolled ones are in unroll.c. */
#include "report/view.h"

static const double mm = 1e3;
enum { MOST_IMAGES = 60 };

Point ViewPoint(const View *view, const Sheet *sheet, const Vertex *v, int image)
{
  const double shift = image * sheet->period;
  if (view->repeat == REPEAT_ROUND) return (Point){v->y * sin(v->x + shift), v->y * cos(v->x + shift), 0};
  return view->repeat == REPEAT_UP ? (Point){v->x, v->y + shift, 0} : (Point){v->x + shift, v->y, 0};
}

static void Include(Extent *e, Point p)
{
  e->low = (Point){PetscMin(e->low.x, p.x), PetscMin(e->low.y, p.y), 0};
  e->high = (Point){PetscMax(e->high.x, p.x), PetscMax(e->high.y, p.y), 0};
}

Extent ExtentOf(const View *view, SheetPart part)
{
  Extent e = {{INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, 0}};
  for (const Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++)
    FOR_VERTICES (v, sheet->part[part])
      for (int image = 0; image <= (view->repeat == REPEAT_ROUND); image++)
        Include(&e, ViewPoint(view, sheet, v, image));
  return e;
}

void ViewImages(const View *view, const Sheet *sheet, int *first, int *last)
{
  *first = 0, *last = view->repeat == REPEAT_ROUND && sheet->period > 0;
  if (view->repeat == REPEAT_ROUND || !(sheet->period > 0)) return;
  const bool up = view->repeat == REPEAT_UP;
  const Extent e = ExtentOf(&(View){.nsheets = 1, .sheet = (Sheet *)sheet}, PART_TRIANGLES);
  const double from = ceil((up ? view->y.low - e.high.y : view->x.low - e.high.x) / sheet->period),
               to = floor((up ? view->y.high - e.low.y : view->x.high - e.low.x) / sheet->period);
  if (fabs(from) < 1e6 && fabs(to) < 1e6) *first = (int)from, *last = (int)fmin(to, from + MOST_IMAGES);
}

/* With a margin, as a fraction of the size. */
static void Enclose(View *view, SheetPart part, double margin)
{
  const Extent e = ExtentOf(view, part);
  const double pad = margin * PointDistance(e.low, e.high);
  view->x.low = e.low.x - pad, view->x.high = e.high.x + pad;
  view->y.low = e.low.y - pad, view->y.high = e.high.y + pad;
}

static PetscErrorCode Start(const Scene *s, int nsheets, View *view)
{
  *view = (View){.nsheets = nsheets};
  PetscCall(PoolNew(&s->page->pool, nsheets, &view->sheet));
  return 0;
}

static void ProjectMeridionally(const Scene *s, View *view)
{
  view->x.label = s->mesh->annular ? "Axial position, mm" : "x, mm";
  view->y.label = s->mesh->annular ? "Radius, mm" : "z, mm";
  for (Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++)
    for (SheetPart part = 0; part < SHEET_PARTS; part++)
      FOR_VERTICES (v, sheet->part[part]) v->x = mm * s->place[v->a].x, v->y = mm * s->place[v->a].y;
  Enclose(view, PART_EDGES, 0.015);
}

/* The faces that bound a passage towards -theta. Where blades lie on the periodic line, theirs close the gap.
 */
static bool IsLowSide(const Scene *s, PatchKind kind, PetscInt face, bool blades_on_line)
{
  if (kind == PATCH_PERIODIC_LOW) return true;
  if (kind != PATCH_FLAT && kind != PATCH_SYMMETRY && (kind != PATCH_BLADE || !blades_on_line)) return false;
  return SceneFaceIsUpper(s, face);
}

static PetscErrorCode AddMeridionalRow(const Scene *s, PetscInt row, bool for_field, Sheet *sheet)
{
  bool blades_on_line = false;
  FOR_FACES (f, s->mesh, row, PATCH_PERIODIC_LOW)
    for (int k = 0; k < 4; k++) blades_on_line |= s->marks[s->mesh->face[f].node[k]] >> PATCH_BLADE & 1;
  for (PatchKind kind = 0; kind < PATCH_KINDS; kind++)
    FOR_FACES (f, s->mesh, row, kind) {
      const bool side = IsLowSide(s, kind, f, blades_on_line);
      if (side) PetscCall(SheetAddFace(s, f, PART_EDGES, sheet));
      if (for_field ? side : kind == PATCH_BLADE) PetscCall(SheetAddFace(s, f, PART_TRIANGLES, sheet));
    }
  PetscCall(SheetAddRim(s, ~0U, sheet));
  /* A whole annulus has no sides; its walls then show the channel. */
  for (PatchKind kind = PATCH_HUB; kind <= PATCH_OUTLET && !sheet->part[PART_OUTLINE].count; kind++)
    FOR_FACES (f, s->mesh, row, kind) PetscCall(SheetAddFace(s, f, PART_EDGES, sheet));
  return 0;
}

PetscErrorCode ViewMeridional(const Scene *s, bool for_field, View *view)
{
  PetscCall(Start(s, s->mesh->nrows, view));
  for (PetscInt row = 0; row < s->mesh->nrows; row++)
    PetscCall(AddMeridionalRow(s, row, for_field, &view->sheet[row]));
  ProjectMeridionally(s, view);
  return 0;
}

PetscErrorCode ViewOfBladeSide(const Scene *s, PetscInt row, int blade, bool upper, View *view)
{
  PetscCall(Start(s, 1, view));
  FOR_FACES (f, s->mesh, row, PATCH_BLADE) {
    const Point normal = PointUnit(MeshFaceArea(s->mesh, f)),
                across = MeshCylindrical(s->mesh, s->mesh->x[s->mesh->face[f].node[0]]).e_theta;
    const bool edge_on = fabs(PointDot(normal, across)) < 0.05; /* as a tip is */
    if (s->blade[s->mesh->face[f].node[0]] != blade || SceneFaceIsUpper(s, f) != upper || edge_on) continue;
    PetscCall(SheetAddFace(s, f, PART_TRIANGLES, view->sheet));
    PetscCall(SheetAddFace(s, f, PART_EDGES, view->sheet));
  }
  PetscCall(SheetAddRim(s, ~0U, view->sheet));
  ProjectMeridionally(s, view);
  return 0;
}

/* An end that faces along the axis is seen as it is. */
static void PlaceRound(const Scene *s, double pitch, View *view)
{
  double middle = 0;
  FOR_VERTICES (v, view->sheet->part[PART_TRIANGLES])
    middle += s->place[v->a].z / view->sheet->part[PART_TRIANGLES].count;
  for (SheetPart part = 0; part < SHEET_PARTS; part++)
    FOR_VERTICES (v, view->sheet->part[part])
      v->x = s->place[v->a].z - middle - pitch / 2, v->y = mm * s->place[v->a].y;
  view->repeat = REPEAT_ROUND, view->sheet->period = pitch;
  view->x.label = "Towards +θ, mm", view->y.label = "Radial, mm";
  Enclose(view, PART_TRIANGLES, 0.015);
}

/* Any other is unrolled at its mean radius. */
static void PlaceAcross(const Scene *s, double pitch, Point hub, Point shroud, View *view)
{
  const double radius = s->mesh->annular ? (hub.y + shroud.y) / 2 : 1;
  const Point along = PointUnit((Point){shroud.x - hub.x, shroud.y - hub.y, 0});
  for (SheetPart part = 0; part < SHEET_PARTS; part++)
    FOR_VERTICES (v, view->sheet->part[part])
      v->x = mm * radius * s->place[v->a].z, v->y = mm * PointDot(PointSub(s->place[v->a], hub), along);
  view->repeat = REPEAT_ACROSS, view->sheet->period = mm * radius * pitch;
  view->x.label = s->mesh->annular ? "rθ, mm" : "y, mm", view->y.label = "Span, mm";
  Enclose(view, PART_TRIANGLES, 0);
  if (pitch > 0) view->x.high = view->x.low + 2 * view->sheet->period;
}

PetscErrorCode ViewOfEnd(const Scene *s, PetscInt row, PatchKind end, View *view)
{
  const Vertex *hub = NULL, *shroud = NULL;
  PetscCall(Start(s, 1, view));
  FOR_FACES (f, s->mesh, row, end) {
    PetscCall(SheetAddFace(s, f, PART_TRIANGLES, view->sheet));
    PetscCall(SheetAddFace(s, f, PART_EDGES, view->sheet));
  }
  PetscCall(SheetAddRim(s, 1U << PATCH_HUB | 1U << PATCH_SHROUD, view->sheet));
  FOR_VERTICES (v, view->sheet->part[PART_TRIANGLES]) {
    if (!hub || s->span[v->a] < s->span[hub->a]) hub = v;
    if (!shroud || s->span[v->a] > s->span[shroud->a]) shroud = v;
  }
  if (!hub || !shroud) return 0;
  const Point low = s->place[hub->a], high = s->place[shroud->a];
  if (s->mesh->annular && fabs(high.y - low.y) > 3 * fabs(high.x - low.x))
    PlaceRound(s, s->mesh->row[row].pitch, view);
  else PlaceAcross(s, s->mesh->row[row].pitch, low, high, view);
  return 0;
}
