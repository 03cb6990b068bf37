/* HTML on its way to a file. Markup is written only in format strings, so users' text stays text. */
#pragma once
#include "core/pool.h"

enum { PAGE_WIDTH = 1140 }; /* what a section may fill, in CSS pixels */

typedef struct {
  FILE *stream;
  Pool pool; /* for all that the report allocates */
} Page;

/* As fprintf, for %s, %d, %e, %f and %g without a `*`. Every string is escaped, and NULL is empty. */
void PagePrint(Page *page, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Plain text that lives as long as the page. */
const char *PageText(Page *page, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* With `digits` significant ones, or a dash if it is not finite. A change always has its sign. */
const char *PageNumber(Page *page, double value, int digits);
const char *PageChange(Page *page, double value, int digits);

/* "Pressure, Pa", or without a unit just the name. */
const char *PageLabel(Page *page, const char *name, const char *unit);

/* A heading within a section, a remark, and a remark that must not be missed. */
void PageHeading(Page *page, const char *text);
void PageNote(Page *page, const char *text);
void PageAlert(Page *page, const char *text);

/* A table is lines of cells, the first of them its headings. Lines end with the next, or with the table. */
void PageTableOpen(Page *page, const char *title);
#define PageLine(page, ...) PageCells(page, true, (const char *const[]){__VA_ARGS__, NULL})
#define PageMore(page, ...) PageCells(page, false, (const char *const[]){__VA_ARGS__, NULL})
void PageCells(Page *page, bool new_line, const char *const cells[]);
void PageJudgedCell(Page *page, const char *text, bool bad);
void PageTableClose(Page *page, const char *caption);

/* What holds a table, a plot or a picture. The caption may be NULL. */
void PageFigureOpen(Page *page, const char *title);
void PageFigureClose(Page *page, const char *caption);
