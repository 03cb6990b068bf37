#include "report/picture.h"
#include "report/raster.h"

enum { TALLEST = 480, LOWEST = 150, MOST_SAMPLES = 4000 };

/* Pixels of the image in one of the page. A mesh's lines are one wide. */
static const double field_density = 1.5, mesh_density = 2;

typedef struct {
  Page *page;
  const Picture *picture;
  const Scale *scale; /* NULL for a mesh */
} Painter;

static bool IsEmpty(const View *view)
{
  const double area = (view->x.high - view->x.low) * (view->y.high - view->y.low);
  return !(view->x.high > view->x.low && area > 0 && isfinite(area));
}

/* Each triangle stands for its first corner, so that the scale sees the extremes. */
static PetscErrorCode FitScale(Page *page, const Picture *picture, int nviews, const View *views[],
                               Scale *scale)
{
  LIST(Sample) samples = {0};
  for (int i = 0; i < nviews; i++)
    for (const Sheet *sheet = views[i]->sheet; sheet < views[i]->sheet + views[i]->nsheets; sheet++) {
      const Vertices *triangles = &sheet->part[PART_TRIANGLES];
      const int stride = picture->spare > 0 ? 1 + triangles->count / (3 * MOST_SAMPLES) : 1;
      for (int t = 0; t < triangles->count; t += 3 * stride) {
        Point p[3];
        for (int k = 0; k < 3; k++) p[k] = ViewPoint(views[i], sheet, &triangles->item[t + k], 0);
        const Sample sample = {VertexValue(&triangles->item[t], picture->values),
                               stride * PointNorm(PointCross(PointSub(p[1], p[0]), PointSub(p[2], p[0])))};
        if (fabs(sample.value) < 1e100 && sample.area > 0) ListAppend(&page->pool, &samples, sample);
      }
    }
  *scale = ScaleFit(picture->palette, picture->spare, samples.count, samples.item);
  return 0;
}

static Point Pixel(const Frame *frame, const View *view, const Sheet *sheet, const Vertex *v, int image)
{
  const Point p = ViewPoint(view, sheet, v, image);
  return (Point){(p.x - frame->x.low) * frame->width / (frame->x.high - frame->x.low),
                 (frame->y.high - p.y) * frame->height / (frame->y.high - frame->y.low), 0};
}

static void PaintImage(const Painter *p, const View *view, const Sheet *sheet, int image, Raster *raster)
{
  const Frame frame = {NULL, view->x, view->y, raster->width, raster->height};
  const Vertices *triangles = &sheet->part[PART_TRIANGLES], *edges = &sheet->part[PART_EDGES];
  for (int t = 0; t < triangles->count; t += 3) {
    Point corner[3];
    for (int k = 0; k < 3; k++) {
      const Vertex *v = &triangles->item[t + k];
      corner[k] = Pixel(&frame, view, sheet, v, image);
      if (p->scale) corner[k].z = (VertexValue(v, p->picture->values) - p->scale->low) / p->scale->step;
    }
    RasterTriangle(raster, corner, p->scale, view->in_metal ? INK_NONE : INK_METAL);
  }
  for (int e = 0; e < edges->count && !p->scale; e += 2)
    RasterLine(raster, Pixel(&frame, view, sheet, &edges->item[e], image),
               Pixel(&frame, view, sheet, &edges->item[e + 1], image));
}

static bool IsOutside(const Frame *frame, Point a, Point b)
{
  return fmax(a.x, b.x) < 0 || fmax(a.y, b.y) < 0 || fmin(a.x, b.x) > frame->width ||
         fmin(a.y, b.y) > frame->height;
}

/* In tenths of a pixel. A line that begins and ends in one pixel is covered by its neighbours' round ends. */
static void WriteOutline(Page *page, const Frame *frame, const View *view, const Sheet *sheet, int image)
{
  const Vertices *outline = &sheet->part[PART_OUTLINE];
  for (int e = 0; e < outline->count; e += 2) {
    const Point a = Pixel(frame, view, sheet, &outline->item[e], image),
                b = Pixel(frame, view, sheet, &outline->item[e + 1], image);
    if (!isfinite(PointDistance(a, b)) || IsOutside(frame, a, b) ||
        (floor(a.x) == floor(b.x) && floor(a.y) == floor(b.y)))
      continue;
    fprintf(page->stream, "M%ld %ldl%ld %ld", lround(10 * a.x), lround(10 * a.y),
            lround(10 * b.x) - lround(10 * a.x), lround(10 * b.y) - lround(10 * a.y));
  }
}

static PetscErrorCode WriteView(const Painter *p, const View *view, double zoom)
{
  const Frame frame = {view->title, view->x, view->y, fmax(1, round(zoom * (view->x.high - view->x.low))),
                       fmax(1, round(zoom * (view->y.high - view->y.low)))};
  const double density = p->scale ? field_density : mesh_density;
  Raster raster = {(int)ceil(density * frame.width), (int)ceil(density * frame.height), NULL};
  int first, last;
  PetscCall(PetscMalloc1((size_t)raster.width * raster.height, &raster.pixel));
  memset(raster.pixel, view->in_metal ? INK_METAL : INK_NONE, (size_t)raster.width * raster.height);
  for (const Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++)
    for (ViewImages(view, sheet, &first, &last); first <= last; first++)
      PaintImage(p, view, sheet, first, &raster);
  FrameOpen(p->page, &frame, false);
  PetscCall(RasterWrite(p->page, &raster, p->scale, frame.width, frame.height));
  PetscCall(PetscFree(raster.pixel));
  PagePrint(p->page, "<path class=\"outline\" transform=\"scale(0.1)\" d=\"");
  for (const Sheet *sheet = view->sheet; sheet < view->sheet + view->nsheets; sheet++)
    for (ViewImages(view, sheet, &first, &last); first <= last; first++)
      WriteOutline(p->page, &frame, view, sheet, first);
  PagePrint(p->page, "\"/>");
  FrameClose(p->page, &frame);
  return 0;
}

/* Pixels to a unit: as many views abreast as leaves them large enough to read. */
static double Zoom(int nviews, const View *views[], double room, double tallest)
{
  double tall = 0, zoom = 0;
  for (int i = 0; i < nviews; i++) tall = fmax(tall, views[i]->y.high - views[i]->y.low);
  for (int abreast = PetscMin(nviews, 4); abreast > 0 && zoom * tall < LOWEST; abreast--) {
    double line = 0;
    zoom = tallest / tall;
    for (int i = 0; i < nviews; i++) {
      line = (i % abreast ? line : 0) + views[i]->x.high - views[i]->x.low;
      zoom = fmin(zoom, (room - abreast * (FRAME_MARGINS + 1)) / line);
    }
  }
  return zoom;
}

static PetscErrorCode WritePanels(const Painter *p, int nviews, const View *views[], double room,
                                  double tallest)
{
  const double zoom = Zoom(nviews, views, room, tallest);
  PagePrint(p->page, "<div class=\"panels\" style=\"max-width:%.0fpx\">", room);
  for (int i = 0; i < nviews; i++) PetscCall(WriteView(p, views[i], zoom));
  PagePrint(p->page, "</div>");
  return 0;
}

PetscErrorCode PictureWrite(Page *page, const Picture *picture, int nviews, const View views[])
{
  const double room = picture->columns ? picture->columns * PAGE_WIDTH / 3.0 - 12 : PAGE_WIDTH;
  const View **shown;
  int count = 0;
  Scale scale;
  PetscCall(PoolNew(&page->pool, nviews, &shown));
  for (int i = 0; i < nviews; i++)
    if (!IsEmpty(&views[i])) shown[count++] = &views[i];
  if (!count) return 0;
  if (picture->values) PetscCall(FitScale(page, picture, count, shown, &scale));
  const Painter painter = {page, picture, picture->values ? &scale : NULL};
  const int nlead = picture->lead;
  PageFigureOpen(page, picture->title);
  if (nlead) PetscCall(WritePanels(&painter, 1, shown, room, TALLEST));
  if (count > nlead)
    PetscCall(
        WritePanels(&painter, count - nlead, shown + nlead, room, count > 1 ? 0.65 * TALLEST : TALLEST));
  if (picture->values) ScaleWrite(page, &scale, picture->label, fmin(420, room - 90));
  PageFigureClose(page, picture->caption);
  return 0;
}
