#include "report/page.h"

static void PrintEscaped(FILE *stream, const char *text)
{
  for (const char *c = text; c && *c; c++) {
    if (strchr("<>&\"'", *c)) fprintf(stream, "&#%d;", *c);
    else fputc(*c, stream);
  }
}

void PagePrint(Page *page, const char *format, ...)
{
  va_list values;
  va_start(values, format);
  for (const char *mark; (mark = strchr(format, '%'));) {
    const size_t length = 2 + strspn(mark + 1, "+-#.0123456789");
    const char kind = mark[length - 1];
    char conversion[16] = "";
    fwrite(format, 1, (size_t)(mark - format), page->stream);
    strncat(conversion, mark, PetscMin(length, sizeof conversion - 1));
    if (kind == '%') fputc('%', page->stream);
    if (kind == 's') PrintEscaped(page->stream, va_arg(values, const char *));
    if (kind == 'd') fprintf(page->stream, conversion, va_arg(values, int));
    if (strchr("efg", kind)) fprintf(page->stream, conversion, va_arg(values, double));
    format = mark + length;
  }
  fputs(format, page->stream);
  va_end(values);
}

const char *PageText(Page *page, const char *format, ...)
{
  char text[4096], *copy;
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  return PoolCopy(&page->pool, text, strlen(text), &copy) ? "" : copy;
}

static const char *Signed(Page *page, double value, int digits, const char *plus)
{
  if (!isfinite(value)) return "–";
  if (value == 0) return "0";
  char text[32];
  const int length = snprintf(text, sizeof text, "%#.*g", digits, fabs(value));
  if (text[length - 1] == '.') text[length - 1] = 0;
  if (fabs(value) >= 1 && fabs(value) < 1e7 && strchr(text, 'e'))
    snprintf(text, sizeof text, "%.0f", fabs(value));
  return PageText(page, "%s%s", value < 0 ? "−" : plus, text);
}

const char *PageNumber(Page *page, double value, int digits)
{
  return Signed(page, value, digits, "");
}

const char *PageChange(Page *page, double value, int digits)
{
  return Signed(page, value, digits, "+");
}

const char *PageLabel(Page *page, const char *name, const char *unit)
{
  return unit[0] ? PageText(page, "%s, %s", name, unit) : name;
}

void PageHeading(Page *page, const char *text)
{
  PagePrint(page, "<h3>%s</h3>\n", text);
}

void PageNote(Page *page, const char *text)
{
  PagePrint(page, "<p>%s</p>\n", text);
}

void PageAlert(Page *page, const char *text)
{
  PagePrint(page, "<p class=\"alert\">%s</p>\n", text);
}

void PageTableOpen(Page *page, const char *title)
{
  PageFigureOpen(page, title);
  PagePrint(page, "<div class=\"table\"><table>");
}

void PageCells(Page *page, bool new_line, const char *const cells[])
{
  if (new_line) PagePrint(page, "\n<tr>");
  for (; *cells; cells++) PagePrint(page, "<td>%s</td>", *cells);
}

void PageJudgedCell(Page *page, const char *text, bool bad)
{
  PagePrint(page, bad ? "<td class=\"bad\">%s</td>" : "<td>%s</td>", text);
}

void PageTableClose(Page *page, const char *caption)
{
  PagePrint(page, "</table></div>");
  PageFigureClose(page, caption);
}

void PageFigureOpen(Page *page, const char *title)
{
  PagePrint(page, "<figure><h4>%s</h4>", title);
}

void PageFigureClose(Page *page, const char *caption)
{
  if (caption) PagePrint(page, "<figcaption>%s</figcaption>", caption);
  PagePrint(page, "</figure>\n");
}
