#include "report/frame.h"

enum { LEFT = 62, BOTTOM = 42, TOP = 8, TITLE = 16, MOST_TICKS = 32 };

typedef struct {
  int count;
  double at[MOST_TICKS]; /* as a fraction of the axis */
  const char *text[MOST_TICKS], *label;
} Ticks;

double RoundStep(double least)
{
  const double decade = pow(10, floor(log10(least))), ratio = least / decade;
  return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static double Fraction(Axis axis, double value)
{
  return axis.log ? log(value / axis.low) / log(axis.high / axis.low)
                  : (value - axis.low) / (axis.high - axis.low);
}

double FrameX(const Frame *frame, double x)
{
  return frame->width * Fraction(frame->x, x);
}

double FrameY(const Frame *frame, double y)
{
  return frame->height * (1 - Fraction(frame->y, y));
}

static const char *PowerOfTen(Page *page, int exponent)
{
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const char *digits = "";
  for (int rest = abs(exponent); rest; rest /= 10) digits = PageText(page, "%s%s", raised[rest % 10], digits);
  return exponent ? PageText(page, "10%s%s", exponent < 0 ? "⁻" : "", digits) : "1";
}

static Ticks Decades(Page *page, Axis axis, double room)
{
  const int step = (int)ceil(log10(axis.high / axis.low) / room);
  Ticks t = {.label = axis.label};
  for (int e = (int)floor(log10(axis.high) + 1e-9); e >= log10(axis.low) - 1e-9 && t.count < MOST_TICKS;
       e -= step)
    t.at[t.count] = Fraction(axis, pow(10, e)), t.text[t.count++] = PowerOfTen(page, e);
  return t;
}

/* For about `room` ticks. Very large and very small numbers give their power of ten to the label. */
static Ticks TicksOf(Page *page, Axis axis, double room)
{
  if (!(axis.high > axis.low) || !isfinite(axis.high - axis.low)) return (Ticks){.label = axis.label};
  if (axis.log) return Decades(page, axis, room);
  const double step = fmax(RoundStep((axis.high - axis.low) / room), axis.whole),
               size = fmax(fabs(axis.low), fabs(axis.high)), first = ceil(axis.low / step - 1e-9);
  const int exponent = size >= 1e4 || size < 1e-2 ? (int)floor(log10(size)) : 0;
  const int decimals = (int)fmax(0, exponent - floor(log10(step) + 1e-9));
  Ticks t = {.label =
                 exponent ? PageText(page, "%s  (×%s)", axis.label, PowerOfTen(page, exponent)) : axis.label};
  for (; t.count < MOST_TICKS && first + t.count <= axis.high / step + 1e-9; t.count++) {
    const double value = (first + t.count) * step;
    t.at[t.count] = Fraction(axis, value);
    t.text[t.count] =
        PageText(page, "%s%.*f", value < 0 ? "−" : "", decimals, fabs(value) / pow(10, exponent));
  }
  return t;
}

static Ticks TicksAlong(Page *page, Axis axis, double length)
{
  return TicksOf(page, axis, fmax(length / 46, 4));
}

static Ticks TicksUp(Page *page, Axis axis, double length)
{
  return TicksOf(page, axis, fmax(length / 28, 2));
}

void AxisWrite(Page *page, Axis axis, double length)
{
  const Ticks t = TicksAlong(page, axis, length);
  for (int i = 0; i < t.count; i++)
    PagePrint(page, "<path class=\"axis\" d=\"M%.1f 0v4\"/><text x=\"%.1f\" y=\"16\">%s</text>",
              length * t.at[i], length * t.at[i], t.text[i]);
  PagePrint(page, "<text class=\"label\" x=\"%.1f\" y=\"33\">%s</text>", length / 2, t.label);
}

static void WriteUpright(Page *page, const Frame *f)
{
  const Ticks t = TicksUp(page, f->y, f->height);
  for (int i = 0; i < t.count; i++)
    PagePrint(page,
              "<path class=\"axis\" d=\"M0 %.1fh-4\"/><text class=\"end\" x=\"-6\" y=\"%.1f\">%s</text>",
              f->height * (1 - t.at[i]), f->height * (1 - t.at[i]) + 4, t.text[i]);
  size_t longest = 0;
  for (int i = 0; i < t.count; i++) longest = PetscMax(longest, strlen(t.text[i]));
  PagePrint(page, "<text class=\"label\" transform=\"translate(%d %.1f)rotate(-90)\">%s</text>",
            -PetscMin(LEFT - 10, 16 + 6 * (int)longest), f->height / 2, t.label);
}

static void WriteGrid(Page *page, const Frame *f)
{
  const Ticks x = TicksAlong(page, f->x, f->width), y = TicksUp(page, f->y, f->height);
  PagePrint(page, "<path class=\"grid\" d=\"");
  for (int i = 0; i < x.count; i++) PagePrint(page, "M%.1f 0v%.1f", f->width * x.at[i], f->height);
  for (int i = 0; i < y.count; i++) PagePrint(page, "M0 %.1fh%.1f", f->height * (1 - y.at[i]), f->width);
  PagePrint(page, "\"/>");
}

void FrameOpen(Page *page, const Frame *f, bool grid)
{
  const int top = TOP + (f->title ? TITLE : 0);
  const double width = ceil(f->width) + FRAME_MARGINS, height = ceil(f->height) + top + BOTTOM;
  PagePrint(page, "<svg width=\"%g\" height=\"%g\" viewBox=\"%d %d %g %g\" overflow=\"visible\">", width,
            height, -LEFT, -top, width, height);
  if (f->title)
    PagePrint(page, "<text class=\"title\" x=\"%.1f\" y=\"-7\" style=\"font-size:%.1fpx\">%s</text>",
              f->width / 2, fmin(12.5, 1.6 * (f->width + 36) / (double)strlen(f->title)), f->title);
  PagePrint(page, "<svg width=\"%.2f\" height=\"%.2f\">", f->width, f->height);
  if (grid) WriteGrid(page, f);
}

void FrameClose(Page *page, const Frame *f)
{
  PagePrint(page, "</svg><rect class=\"axis\" width=\"%.2f\" height=\"%.2f\"/>", f->width, f->height);
  WriteUpright(page, f);
  PagePrint(page, "<g transform=\"translate(0 %.2f)\">", f->height);
  AxisWrite(page, f->x, f->width);
  PagePrint(page, "</g></svg>\n");
}
