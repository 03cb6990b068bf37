/* The report's geometry and text, and the driver's estimate of the time left. */
#include "driver/forecast.h"
#include "report/scale.h"
#include "report/trace.h"
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define assert_near(value, expected, tolerance) assert_true(fabs((value) - (expected)) <= (tolerance))

/* Outwards from r = 1 to 2, round a half circle of radius 0.2, and inwards again. */
static Point ReturnChannel(double m)
{
  const double bend = 0.2 * M_PI, angle = fmin(fmax(m - 1, 0), bend) / 0.2;
  return (Point){0.2 - 0.2 * cos(angle), 1 + fmin(m, 1) + 0.2 * sin(angle) - fmax(m - 1 - bend, 0), 0};
}

static void ATraceFollowsAReturnChannel(void **state)
{
  enum { COUNT = 1009 };
  const double length = 2 + 0.2 * M_PI;
  Point points[COUNT];
  Trace trace;
  (void)state;
  for (int i = 0; i < COUNT; i++) points[i] = ReturnChannel(length * ((i + 1) * 389 % COUNT) / (COUNT - 1));
  TraceFit(COUNT, points, (Point){0, 1, 0}, &trace);
  const Station start = TraceStation(&trace, ReturnChannel(0));
  for (int k = 1; k <= 20; k++)
    assert_near(TraceStation(&trace, ReturnChannel(length * k / 20)).m - start.m, length * k / 20,
                0.01 * length);
  assert_near(TraceStation(&trace, ReturnChannel(0.8)).conformal - start.conformal, log(1.8), 1e-3);
}

static void AScaleIgnoresASpikeAndIsWhiteAtZero(void **state)
{
  Sample samples[] = {{-3, 1}, {1e6, 1e-3}, {0, 1}, {1, 1}};
  unsigned char below[3], above[3];
  (void)state;
  const Scale scale = ScaleFit(PALETTE_DIVERGING, 0.01, 4, samples);
  assert_near(scale.low, -3, 1e-12);
  assert_near(scale.low + scale.nbands * scale.step, 3, 1e-12);
  assert_true(scale.above && !scale.below && scale.nbands <= MOST_BANDS);
  ScaleColour(&scale, scale.nbands / 2 - 1, below), ScaleColour(&scale, scale.nbands / 2, above);
  assert_memory_equal(below, above, 3);
  assert_true(below[0] > 245 && below[2] > 245);
}

static void AScaleOfOneValueHasBands(void **state)
{
  (void)state;
  for (Palette palette = PALETTE_FLOW; palette <= PALETTE_DIVERGING; palette++)
    for (int value = -1; value <= 1; value++) {
      const Scale scale = ScaleFit(palette, 0.1, 1, &(Sample){value, 1});
      assert_in_range(scale.nbands, 2, MOST_BANDS);
      assert_true(scale.low <= value && value <= scale.low + (scale.nbands + 1e-9) * scale.step);
    }
}

static void StringsAreEscaped(void **state)
{
  char text[128] = "";
  Page page = {.stream = fmemopen(text, sizeof text, "w")};
  (void)state;
  PagePrint(&page, "<p>%s %d %% %.1f %s</p>", "<a b=\"'\">&%s", 3, 0.25, PageChange(&page, -123456.7, 3));
  fclose(page.stream);
  assert_string_equal(text, "<p>&#60;a b=&#34;&#39;&#34;&#62;&#38;%s 3 % 0.2 −123457</p>");
  assert_int_equal(PoolEmpty(&page.pool), 0);
}

static void Step(Forecast *forecast, const char *line, double now)
{
  SolverStep step;
  assert_true(ProgressParseStep(line, &step));
  ForecastStep(forecast, &step, now);
}

static void SolvesAreForecastFromTheirLines(void **state)
{
  Forecast f = {0};
  (void)state;
  ForecastProgram(&f, 1, 1e-8, 0);
  Step(&f, "flow: step   1  residual down  0.80 orders  CFL 5.0e+00    2 linear iterations", 10);
  assert_string_equal(ForecastWords(&f, 10).text, "");
  Step(&f, "flow: step   2  residual down  1.60 orders  CFL 1.5e+01    4 linear iterations", 15);
  assert_near(ForecastOfProgram(&f, 16), 8 * 5 - 1, 1e-9);
  assert_string_equal(ForecastWords(&f, 16).text, "; about 40 s left");

  ForecastProgram(&f, 2, 1e-8, 100);
  Step(&f, "adjoint of loss: iteration   60  residual down  8.20 orders", 200);
  Step(&f, "adjoint of power: iteration   60  residual down  4.00 orders", 250);
  assert_near(ForecastOfProgram(&f, 250), 50, 1e-9);
}

static void ASeriesIgnoresWhatCameFromTheCache(void **state)
{
  Forecast f = {0};
  (void)state;
  ForecastItem(&f, 0, 10, true, 0);
  ForecastItem(&f, 1, 10, true, 1);
  assert_true(isnan(ForecastOfSeries(&f, 1)));
  ForecastProgram(&f, 0, 0, 1);
  ForecastItem(&f, 2, 10, true, 61);
  assert_near(ForecastOfSeries(&f, 81), 7 * 60 + 40, 1e-9);
  assert_string_equal(ForecastWords(&f, 81).text, "; up to 8 min left");
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ATraceFollowsAReturnChannel),
                                     cmocka_unit_test(AScaleIgnoresASpikeAndIsWhiteAtZero),
                                     cmocka_unit_test(AScaleOfOneValueHasBands),
                                     cmocka_unit_test(StringsAreEscaped),
                                     cmocka_unit_test(SolvesAreForecastFromTheirLines),
                                     cmocka_unit_test(ASeriesIgnoresWhatCameFromTheCache)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
