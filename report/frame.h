/* The axes round a plot or a picture, as SVG. Sizes are in CSS pixels. */
#pragma once
#include "report/page.h"

typedef struct {
  const char *label; /* with its unit */
  double low, high;
  bool log;   /* by decades */
  bool whole; /* it counts something */
} Axis;

typedef struct {
  const char *title; /* or NULL */
  Axis x, y;
  double width, height; /* within the axes */
} Frame;

enum { FRAME_MARGINS = 80 }; /* left and right together */

/* Between these, the origin is the top left corner within the axes, and drawing is clipped to them. */
void FrameOpen(Page *page, const Frame *frame, bool grid);
void FrameClose(Page *page, const Frame *frame);

double FrameX(const Frame *frame, double x);
double FrameY(const Frame *frame, double y);

/* The ticks, numbers and label under a line from the origin to (length, 0). */
void AxisWrite(Page *page, Axis axis, double length);

/* The least of 1, 2 and 5 times a power of ten that is not below `least`. */
double RoundStep(double least);
