/* Isentropic Mach number along the blades, from a loading.csv. */
#include "report/section.h"

enum { SIDE_COLUMNS = 3 }; /* row, side and span: lines that agree in these are one curve */

/* A line of the table. */
typedef struct {
  Point place; /* meridional */
  double span, along;
  int blade;
} Tap;

/* The table mixes a splitter's faces with its main blade's. Each tap is the centre of one. */
static int BladeOfTap(const Loading *l, PetscInt row, int line)
{
  const Scene *s = l->scene;
  const Point x = {TableNumber(&l->table, line, "x"), TableNumber(&l->table, line, "y"),
                   TableNumber(&l->table, line, "z")};
  double least = INFINITY;
  int blade = 0;
  FOR_FACES (f, s->mesh, row, PATCH_BLADE) {
    const PetscInt *node = s->mesh->face[f].node;
    const double distance = PointDistance(x, PointBlend(0.5, s->mesh->x[node[0]], s->mesh->x[node[2]]));
    if (distance < least) least = distance, blade = s->blade[node[0]];
  }
  return blade;
}

/* Sets `along` for the taps at one span: the fraction of the meridional chord. */
static PetscErrorCode MeasureSection(const Scene *s, PetscInt row, double span, int count, Tap taps[])
{
  double low = INFINITY, high = -INFINITY;
  Sheet cut = {0};
  Trace trace = {0};
  if (s->conformal) PetscCall(SheetAddCut(s, row, span, &cut));
  if (s->conformal) PetscCall(SheetTrace(s, row, &cut, &trace));
  for (Tap *t = taps; t < taps + count; t++)
    if (t->span == span)
      t->along = s->conformal ? TraceStation(&trace, t->place).m : t->place.x, low = fmin(low, t->along),
      high = fmax(high, t->along);
  for (Tap *t = taps; t < taps + count; t++)
    if (t->span == span) t->along = (t->along - low) / (high - low);
  return 0;
}

/* The number of spans that come before this tap's, which gives it its colour. */
static int SpanIndex(const Tap taps[], int tap)
{
  int index = 0;
  for (int i = 0; taps[i].span != taps[tap].span && i < tap; i++) index += taps[i + 1].span != taps[i].span;
  return index;
}

/* A liquid's table has none. */
static bool HasMach(const Loading *l)
{
  return !l->table.nlines || TableText(&l->table, 0, "isentropic_mach")[0];
}

static PetscErrorCode PlotRow(const Loading *l, PetscInt row, unsigned marks, Plot *plot)
{
  const Scene *s = l->scene;
  const Table *table = &l->table;
  int first = 0;
  Tap *taps;
  while (first < table->nlines && strcmp(TableText(table, first, "row"), s->mesh->row[row].name) != 0)
    first++;
  if (first == table->nlines) return 0;
  const int count = TableRunEnd(table, first, 1) - first;
  PetscCall(PoolNew(&s->page->pool, count, &taps));
  for (int i = 0; i < count; i++)
    taps[i] = (Tap){{TableNumber(table, first + i, "axial"), TableNumber(table, first + i, "radius"), 0},
                    TableNumber(table, first + i, "span"),
                    NAN,
                    s->nblades[row] > 1 ? BladeOfTap(l, row, first + i) : 0};
  for (int start = 0, end; start < count; start = end) {
    end = TableRunEnd(table, first + start, SIDE_COLUMNS) - first;
    if (isnan(taps[start].along)) PetscCall(MeasureSection(s, row, taps[start].span, count, taps));
    const char *label =
        marks == MARK_LINE && !s->planar ? PageText(s->page, "%g %% span", 100 * taps[start].span) : NULL;
    for (int blade = 0; blade < s->nblades[row]; blade++) {
      PetscCall(PlotSeries(s->page, plot, (Series){.label = label, marks, SpanIndex(taps, start)}));
      for (int i = start; i < end; i++)
        if (taps[i].blade == blade)
          PetscCall(PlotPoint(s->page, plot, taps[i].along,
                              TableNumber(table, first + i, HasMach(l) ? "isentropic_mach" : "pressure")));
    }
  }
  return 0;
}

PetscErrorCode DrawLoading(const Loading *loading, const Loading *earlier)
{
  const Scene *s = loading->scene;
  int nplots = 0;
  for (PetscInt row = 0; row < s->mesh->nrows; row++) nplots += s->nblades[row] > 0;
  for (PetscInt row = 0; row < s->mesh->nrows; row++) {
    Plot plot = {PageText(s->page, "Loading of %s", s->mesh->row[row].name),
                 earlier ? "The baseline is dashed." : NULL, .x.label = "Fraction of the meridional chord",
                 .y.label = HasMach(loading) ? "Isentropic Mach number" : "Pressure, Pa",
                 .columns = nplots == 1 ? 2 : 1};
    if (earlier) PetscCall(PlotRow(earlier, row, MARK_DASHES, &plot));
    PetscCall(PlotRow(loading, row, MARK_LINE, &plot));
    PlotWrite(s->page, &plot);
  }
  return 0;
}
