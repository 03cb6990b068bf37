/* The blade-to-blade views of report/view.h. */
#include "report/view.h"

static const double mm = 1e3;

Point ViewUnroll(const View *view, const Scene *s, PetscInt row, Point place)
{
  const Unrolling *u = &view->unrolling[row];
  return (Point){s->conformal ? u->shift + TraceStation(&u->trace, place).conformal : mm * place.x,
                 u->radius * place.z, 0};
}

/* Halfway between the least and the greatest. */
static double MiddleRadius(const Scene *s, const View *view)
{
  double low = INFINITY, high = -INFINITY;
  for (const Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++)
    FOR_VERTICES (v, sheet->part[PART_TRIANGLES])
      low = fmin(low, VertexPlace(v, s).y), high = fmax(high, VertexPlace(v, s).y);
  return (low + high) / 2;
}

/* Places the row's vertices; in the conformal plane from *x on, which it advances to the row's end. */
static void PlaceRow(const Scene *s, PetscInt row, View *view, double *x)
{
  Sheet *sheet = &view->sheet[row];
  for (SheetPart part = 0; part < SHEET_PARTS; part++)
    FOR_VERTICES (v, sheet->part[part]) {
      const Point p = ViewUnroll(view, s, row, VertexPlace(v, s));
      v->x = p.x, v->y = p.y;
    }
  sheet->period = view->unrolling[row].radius * s->mesh->row[row].pitch;
  if (!s->conformal || !sheet->part[PART_TRIANGLES].count) return;
  const Extent e = ExtentOf(&(View){.nsheets = 1, .sheet = sheet}, PART_TRIANGLES);
  view->unrolling[row].shift = *x - e.low.x;
  for (SheetPart part = 0; part < SHEET_PARTS; part++)
    FOR_VERTICES (v, sheet->part[part]) v->x += *x - e.low.x;
  *x += e.high.x - e.low.x;
}

/* Over two pitches and a whole blade of each row. A body in a far field is shown without most of that. */
static void ChooseWindow(View *view)
{
  Extent all = ExtentOf(view, PART_TRIANGLES);
  const Extent walls = ExtentOf(view, PART_OUTLINE);
  const double size = PointDistance(walls.low, walls.high);
  double height = 0, middle = NAN;
  for (Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++) {
    const Extent blade = ExtentOf(&(View){.nsheets = 1, .sheet = sheet}, PART_OUTLINE);
    if (sheet->period > 0)
      height = fmax(height, fmax(2.1 * sheet->period, 1.15 * (blade.high.y - blade.low.y)));
    if (isnan(middle)) middle = (blade.low.y + blade.high.y) / 2;
  }
  if (isnan(middle)) middle = (all.low.y + all.high.y) / 2;
  if (height > 0) all.low.y = middle - height / 2, all.high.y = middle + height / 2;
  const double reach = (height > 0 ? 2 : 0.6) * size;
  view->x.low = fmax(all.low.x, isfinite(size) ? walls.low.x - reach : -INFINITY);
  view->x.high = fmin(all.high.x, isfinite(size) ? walls.high.x + reach : INFINITY);
  view->y.low = fmax(all.low.y, isfinite(size) ? walls.low.y - reach : -INFINITY);
  view->y.high = fmin(all.high.y, isfinite(size) ? walls.high.y + reach : INFINITY);
}

static PetscErrorCode Unroll(const Scene *s, View *view)
{
  const bool annular = s->mesh->annular;
  for (PetscInt row = 0; row < view->nsheets && s->conformal; row++)
    PetscCall(SheetTrace(s, row, &view->sheet[row], &view->unrolling[row].trace));
  const double radius = !annular ? mm : s->conformal ? 1 : mm * MiddleRadius(s, view);
  double x = 0;
  for (PetscInt row = 0; row < view->nsheets; row++)
    view->unrolling[row].radius = radius, PlaceRow(s, row, view, &x);
  view->x.label = !annular ? "x, mm" : s->conformal ? "m′ = ∫ dm / r" : "Axial position, mm";
  view->y.label = !annular       ? "y, mm"
                  : s->conformal ? "θ, rad"
                                 : PageText(s->page, "rθ at r = %.4g, mm", radius);
  ChooseWindow(view);
  return 0;
}

static PetscErrorCode Start(const Scene *s, const char *title, View *view)
{
  *view = (View){.title = title, .nsheets = s->mesh->nrows, .in_metal = true};
  PetscCall(PoolNew(&s->page->pool, view->nsheets, &view->sheet));
  PetscCall(PoolNew(&s->page->pool, view->nsheets, &view->unrolling));
  return 0;
}

PetscErrorCode ViewAtSpan(const Scene *s, double span, View *view)
{
  PetscCall(Start(s, s->planar ? NULL : PageText(s->page, "%g %% span", 100 * span), view));
  for (PetscInt row = 0; row < view->nsheets; row++) PetscCall(SheetAddCut(s, row, span, &view->sheet[row]));
  PetscCall(Unroll(s, view));
  return 0;
}

/* A blade with a gap leaves no hole in the wall, so it is outlined by its section next to the gap. */
static PetscErrorCode AddFreeEnd(const Scene *s, PetscInt row, PatchKind wall, Sheet *sheet)
{
  double low = 1, high = 0;
  Sheet cut = {0};
  FOR_FACES (f, s->mesh, row, PATCH_BLADE)
    low = fmin(low, s->span[s->mesh->face[f].node[0]]), high = fmax(high, s->span[s->mesh->face[f].node[0]]);
  PetscCall(SheetAddCut(s, row, wall == PATCH_HUB ? low + 0.03 : high - 0.03, &cut));
  sheet->part[PART_OUTLINE] = cut.part[PART_OUTLINE];
  return 0;
}

PetscErrorCode ViewOfEndwall(const Scene *s, PatchKind wall, View *view)
{
  PetscCall(Start(s, wall == PATCH_HUB ? "Hub" : "Shroud", view));
  for (PetscInt row = 0; row < view->nsheets; row++) {
    Sheet *sheet = &view->sheet[row];
    FOR_FACES (f, s->mesh, row, wall) {
      PetscCall(SheetAddFace(s, f, PART_TRIANGLES, sheet));
      PetscCall(SheetAddFace(s, f, PART_EDGES, sheet));
    }
    PetscCall(SheetAddRim(s, 1U << PATCH_BLADE, sheet));
    if (s->nblades[row] && sheet->part[PART_EDGES].count && !sheet->part[PART_OUTLINE].count)
      PetscCall(AddFreeEnd(s, row, wall, sheet));
    sheet->part[PART_EDGES].count = 0; /* nothing draws them */
  }
  PetscCall(Unroll(s, view));
  return 0;
}
