#include "report/plot.h"

enum { COLUMN = PAGE_WIDTH / 3, GAP = 12, HEIGHT = 220 };

PetscErrorCode PlotSeries(Page *page, Plot *plot, Series series)
{
  series.first = plot->point.count, series.count = 0;
  ListAppend(&page->pool, &plot->series, series);
  return 0;
}

PetscErrorCode PlotPoint(Page *page, Plot *plot, double x, double y)
{
  ListAppend(&page->pool, &plot->point, (Pair){x, y});
  plot->series.item[plot->series.count - 1].count++;
  return 0;
}

PetscErrorCode PlotLevel(Page *page, Plot *plot, const char *label, double y)
{
  if (!isfinite(y)) return 0;
  PetscCall(PlotSeries(page, plot, (Series){.label = label, MARK_LEVELS, COLOUR_GREY}));
  PetscCall(PlotPoint(page, plot, NAN, y));
  return 0;
}

/* After Okabe and Ito, whose colours most colour-blind readers can tell apart. */
static const char *Colour(const Series *series)
{
  static const char *const colours[] = {"#0072b2", "#e69f00", "#009e73", "#cc79a7",
                                        "#56b4e9", "#d55e00", "#222"};
  if (series->colour < 0) return series->colour == COLOUR_RED ? "#c0392b" : "#7d8894";
  return colours[series->colour % PETSC_STATIC_ARRAY_LENGTH(colours)];
}

static bool Shows(Axis axis, double value)
{
  return isfinite(value) && (!axis.log || value > 0);
}

static bool IsShown(const Plot *plot, Pair p)
{
  return Shows(plot->x, p.x) && Shows(plot->y, p.y);
}

/* Values that differ only by a solver's tolerance are not blown up into a curve. */
static Axis Fit(const Plot *plot, bool upright)
{
  Axis axis = upright ? plot->y : plot->x;
  double low = INFINITY, high = -INFINITY;
  if (axis.low < axis.high) return axis;
  for (const Series *s = plot->series.item; s < plot->series.item + plot->series.count; s++)
    for (const Pair *p = plot->point.item + s->first; p < plot->point.item + s->first + s->count; p++) {
      const double value = upright ? p->y : p->x;
      if (s->marks & MARK_LEVELS ? Shows(axis, value) : IsShown(plot, *p))
        low = fmin(low, value), high = fmax(high, value);
      if (upright && s->marks & MARK_STEMS) low = fmin(low, 0), high = fmax(high, 0);
    }
  const double pad = fmax(0.05 * (high - low), high == 0 && low == 0 ? 1 : 2e-5 * fabs(high));
  axis.low = axis.log ? pow(10, floor(log10(low) - 0.1)) : low - fmax(pad, 0.5 * axis.whole);
  axis.high = axis.log ? pow(10, ceil(log10(high) + 0.1)) : high + fmax(pad, 0.5 * axis.whole);
  return axis;
}

static void Widen(Axis *axis, double range)
{
  const double middle = (axis->low + axis->high) / 2;
  axis->low = middle - range / 2, axis->high = middle + range / 2;
}

static Frame FrameOf(const Plot *plot)
{
  Frame f = {NULL, Fit(plot, false), Fit(plot, true),
             PetscMax(plot->columns, 1) * COLUMN - GAP - FRAME_MARGINS, HEIGHT};
  if (!plot->true_scale) return f;
  const double wide = f.x.high - f.x.low, tall = f.y.high - f.y.low;
  f.height = PetscClipInterval(f.width * tall / wide, HEIGHT / 2.0, 2.0 * HEIGHT);
  f.width = fmin(f.width, fmax(f.height * wide / tall, COLUMN - GAP - FRAME_MARGINS));
  const double unit = fmax(wide / f.width, tall / f.height);
  Widen(&f.x, unit * f.width), Widen(&f.y, unit * f.height);
  return f;
}

static void OpenLine(Page *page, const Series *s, double width)
{
  PagePrint(page, "<path stroke=\"%s\" stroke-width=\"%.1f\"", Colour(s), width);
  if (s->marks & (MARK_DASHES | MARK_LEVELS)) PagePrint(page, " stroke-dasharray=\"4 4\"");
  if (s->marks & MARK_STEMS) PagePrint(page, " style=\"stroke-linecap:butt\"");
  PagePrint(page, " d=\"");
}

static void WriteMarker(Page *page, const Series *s, double x, double y)
{
  if (s->marks & (MARK_DOTS | MARK_RINGS))
    PagePrint(page, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" stroke=\"%s\" fill=\"%s\"/>", x, y,
              s->marks & MARK_DOTS ? 2.8 : 4.2, Colour(s), s->marks & MARK_DOTS ? Colour(s) : "none");
}

static void WriteSeries(Page *page, const Plot *plot, const Frame *f, const Series *s)
{
  const Pair *first = plot->point.item + s->first, *end = first + s->count;
  const double stem = PetscClipInterval(0.6 * (FrameX(f, 1) - FrameX(f, 0)), 0.5, 16);
  OpenLine(page, s, s->marks & MARK_STEMS ? stem : s->marks & MARK_LEVELS ? 1 : 1.6);
  for (const Pair *p = first; p < end; p++) {
    const double x = FrameX(f, p->x), y = FrameY(f, p->y);
    if (s->marks & MARK_LEVELS && isfinite(y)) PagePrint(page, "M0 %.1fh%.1f", y, f->width);
    if (!IsShown(plot, *p)) continue;
    if (s->marks & MARK_STEMS) PagePrint(page, "M%.1f %.1fV%.1f", x, FrameY(f, 0), y);
    if (s->marks & (MARK_LINE | MARK_DASHES))
      PagePrint(page, "%s%.1f %.1f", p > first && IsShown(plot, p[-1]) ? "L" : "M", x, y);
  }
  PagePrint(page, "\"/>");
  for (const Pair *p = first; p < end; p++)
    if (IsShown(plot, *p)) WriteMarker(page, s, FrameX(f, p->x), FrameY(f, p->y));
}

static bool IsInLegend(const Plot *plot, const Series *s)
{
  for (const Series *earlier = plot->series.item; s->label && earlier < s; earlier++)
    if (earlier->count && earlier->label && !strcmp(earlier->label, s->label)) return false;
  return s->label && s->count;
}

static void WriteLegend(Page *page, const Plot *plot)
{
  PagePrint(page, "<div class=\"legend\">");
  for (const Series *s = plot->series.item; s < plot->series.item + plot->series.count; s++) {
    if (!IsInLegend(plot, s)) continue;
    PagePrint(page, "<span><svg width=\"22\" height=\"10\">");
    OpenLine(page, s, s->marks & MARK_STEMS ? 8 : 1.6);
    PagePrint(page, "%s\"/>", s->marks & ~(unsigned)(MARK_DOTS | MARK_RINGS) ? "M1 5h20" : "");
    WriteMarker(page, s, 11, 5);
    PagePrint(page, "</svg>%s</span>", s->label);
  }
  PagePrint(page, "</div>");
}

void PlotWrite(Page *page, const Plot *plot)
{
  bool any = false;
  for (int i = 0; i < plot->point.count; i++) any |= IsShown(plot, plot->point.item[i]);
  if (!any) return;
  const Frame frame = FrameOf(plot);
  PageFigureOpen(page, plot->title);
  FrameOpen(page, &frame, true);
  for (int s = 0; s < plot->series.count; s++) WriteSeries(page, plot, &frame, &plot->series.item[s]);
  FrameClose(page, &frame);
  WriteLegend(page, plot);
  PageFigureClose(page, plot->caption);
}
