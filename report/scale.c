#include "report/scale.h"
#include "report/frame.h"

enum { STOPS = 9, BAR = 12 };
static const unsigned stops[][STOPS] = {[PALETTE_FLOW] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                                          0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
                                        [PALETTE_LOSS] = {0xfcfdbf, 0xfec287, 0xfb8761, 0xe55064, 0xb5367a,
                                                          0x812581, 0x4f127b, 0x1c1044, 0x000004},
                                        [PALETTE_DIVERGING] = {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0,
                                                               0xfbfbfb, 0xfddbc7, 0xf4a582, 0xd6604d,
                                                               0xb2182b}};

static int ByValue(const void *first, const void *second)
{
  const Sample *a = first, *b = second;
  return (a->value > b->value) - (a->value < b->value);
}

/* Of sorted samples: the value below which that fraction of the area lies. */
static double Quantile(int count, const Sample samples[], double fraction)
{
  double total = 0, sum = 0;
  for (int i = 0; i < count; i++) total += samples[i].area;
  for (int i = 0; i < count - 1; i++)
    if ((sum += samples[i].area) >= fraction * total) return samples[i].value;
  return samples[count - 1].value;
}

Scale ScaleFit(Palette palette, double spare, int count, Sample samples[])
{
  if (!count) return (Scale){.palette = palette, 2, -1, 1};
  qsort(samples, (size_t)count, sizeof *samples, ByValue);
  const double least = samples[0].value, most = samples[count - 1].value;
  double low = Quantile(count, samples, spare / 2), high = Quantile(count, samples, 1 - spare / 2);
  if (low == high) low = least, high = most;
  if (palette == PALETTE_LOSS && high > -4 * low) low = fmax(low, 0); /* a little below zero is noise */
  if (palette == PALETTE_DIVERGING) high = fmax(-low, high), low = -high;
  const double least_range = fmax(1e-3 * fmax(fabs(low), fabs(high)), 1e-100);
  if (high - low < least_range) low -= least_range / 2, high += least_range / 2;
  const double step = RoundStep((high - low) / (MOST_BANDS - 8)), first = floor(low / step),
               last = ceil(high / step);
  return (Scale){palette, (int)(last - first), first * step, step,
                 least<(first - 0.01) * step, most>(last + 0.01) * step};
}

/* The two bands beside a diverging scale's zero are both white, or noise would show as a pattern. */
void ScaleColour(const Scale *scale, int band, unsigned char rgb[3])
{
  const int n = scale->nbands, half = n / 2;
  const double fraction = n < 3                                 ? 0.5
                          : scale->palette == PALETTE_DIVERGING ? (double)(band - (band >= half)) / (n - 2)
                                                                : (double)band / (n - 1);
  const int k = PetscMin((int)(fraction * (STOPS - 1)), STOPS - 2);
  const double t = fraction * (STOPS - 1) - k;
  for (int c = 0, shift = 16; c < 3; c++, shift -= 8)
    rgb[c] = (unsigned char)lround((1 - t) * (stops[scale->palette][k] >> shift & 255) +
                                   t * (stops[scale->palette][k + 1] >> shift & 255));
}

static void WriteBand(Page *page, const Scale *scale, int band, const char *points)
{
  unsigned char c[3];
  ScaleColour(scale, band, c);
  PagePrint(page, "<polygon fill=\"%s\" points=\"%s\"/>", PageText(page, "#%02x%02x%02x", c[0], c[1], c[2]),
            points);
}

/* Each band runs on under the next, which leaves no seam. */
void ScaleWrite(Page *page, const Scale *scale, const char *label, double length)
{
  PagePrint(
      page,
      "<svg class=\"bar\" width=\"%.0f\" height=\"52\" viewBox=\"-20 -14 %.0f 52\" overflow=\"visible\">",
      length + 40, length + 40);
  for (int band = 0; band < scale->nbands; band++) {
    const double x = length * band / scale->nbands;
    WriteBand(page, scale, band,
              PageText(page, "%.1f,0 %.1f,0 %.1f,%d %.1f,%d", x, length, length, -BAR, x, -BAR));
  }
  if (scale->below) WriteBand(page, scale, 0, PageText(page, "0,0 %d,%d 0,%d", -BAR, -BAR / 2, -BAR));
  if (scale->above)
    WriteBand(page, scale, scale->nbands - 1,
              PageText(page, "%.1f,0 %.1f,%d %.1f,%d", length, length + BAR, -BAR / 2, length, -BAR));
  PagePrint(page, "<rect class=\"axis\" y=\"%d\" width=\"%.1f\" height=\"%d\"/>", -BAR, length, BAR);
  AxisWrite(page, (Axis){.label = label, scale->low, scale->low + scale->nbands * scale->step}, length);
  PagePrint(page, "</svg>");
}
