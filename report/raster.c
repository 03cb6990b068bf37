#include "report/raster.h"
#include <png.h>

/* The first pixel whose centre is at or beyond x. */
static int PixelFrom(double x, int size)
{
  return (int)PetscClipInterval(ceil(x - 0.5), 0, size);
}

static Point AtHeight(Point top, Point bottom, double y)
{
  return PointBlend((y - top.y) / (bottom.y - top.y), top, bottom);
}

static void FillRow(Raster *raster, int row, Point left, Point right, const Scale *scale, int ink)
{
  unsigned char *pixel = raster->pixel + (size_t)row * raster->width;
  const int first = PixelFrom(left.x, raster->width), end = PixelFrom(right.x, raster->width);
  const double slope = (right.z - left.z) / (right.x - left.x), last_band = scale ? scale->nbands - 1 : 0;
  if (end <= first) return;
  if (!scale || !isfinite(slope)) memset(pixel + first, scale ? INK_UNDEFINED : ink, (size_t)(end - first));
  else
    for (int i = first; i < end; i++) {
      const double band = left.z + slope * (i + 0.5 - left.x);
      pixel[i] = (unsigned char)(band < 0 ? 0 : band > last_band ? last_band : band);
    }
}

/* Neighbours cross their common edge by the same arithmetic, so no pixel falls between them. */
void RasterTriangle(Raster *raster, const Point corner[3], const Scale *scale, int ink)
{
  Point a = corner[0], b = corner[1], c = corner[2], swap;
  if (!isfinite(a.x + a.y + b.x + b.y + c.x + c.y)) return;
  if (b.y < a.y) swap = a, a = b, b = swap;
  if (c.y < b.y) swap = b, b = c, c = swap;
  if (b.y < a.y) swap = a, a = b, b = swap;
  for (int row = PixelFrom(a.y, raster->height), end = PixelFrom(c.y, raster->height); row < end; row++) {
    const double y = row + 0.5;
    const Point one = AtHeight(a, c, y), other = y < b.y ? AtHeight(a, b, y) : AtHeight(b, c, y);
    FillRow(raster, row, one.x < other.x ? one : other, one.x < other.x ? other : one, scale, ink);
  }
}

void RasterLine(Raster *raster, Point from, Point to)
{
  const bool steep = fabs(to.y - from.y) > fabs(to.x - from.x);
  const double u0 = steep ? from.y : from.x, u1 = steep ? to.y : to.x, v0 = steep ? from.x : from.y,
               slope = ((steep ? to.x : to.y) - v0) / (u1 - u0);
  const int along = steep ? raster->height : raster->width, across = steep ? raster->width : raster->height;
  if (!isfinite(slope)) return;
  for (int u = PixelFrom(fmin(u0, u1), along), end = PixelFrom(fmax(u0, u1), along); u < end; u++) {
    const double v = v0 + slope * (u + 0.5 - u0);
    if (v >= 0 && v < across)
      raster->pixel[steep ? u * raster->width + (int)v : (int)v * raster->width + u] = INK_LINE;
  }
}

static void PrintBase64(FILE *stream, const unsigned char *byte, size_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t i = 0; i < size; i += 3) {
    const unsigned bits =
        byte[i] << 16 | (i + 1 < size ? byte[i + 1] << 8 : 0) | (i + 2 < size ? byte[i + 2] : 0);
    for (size_t k = 0; k < 4; k++)
      fputc_unlocked(i + k <= size ? digits[bits >> (18 - 6 * k) & 63] : '=', stream);
  }
}

PetscErrorCode RasterWrite(Page *page, const Raster *raster, const Scale *scale, double width, double height)
{
  unsigned char colours[INKS][3] = {[INK_NONE] = {255, 255, 255},
                                    [INK_METAL] = {190, 197, 205},
                                    [INK_LINE] = {52, 84, 122},
                                    [INK_UNDEFINED] = {255, 0, 255}},
                *bytes;
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = raster->width,
                     .height = raster->height,
                     .format = PNG_FORMAT_RGB_COLORMAP,
                     .flags = PNG_IMAGE_FLAG_FAST,
                     .colormap_entries = INKS};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  for (int band = 0; scale && band < scale->nbands; band++) ScaleColour(scale, band, colours[band]);
  PetscCall(PetscMalloc1(size, &bytes));
  const bool encoded = png_image_write_to_memory(&image, bytes, &size, 0, raster->pixel, 0, colours);
  PagePrint(
      page,
      "<image width=\"%.2f\" height=\"%.2f\" preserveAspectRatio=\"none\" href=\"data:image/png;base64,",
      width, height);
  if (encoded) PrintBase64(page->stream, bytes, size);
  PagePrint(page, "\"/>");
  PetscCall(PetscFree(bytes));
  CheckSystem(encoded, "cannot encode a picture: %s", image.message);
  return 0;
}
