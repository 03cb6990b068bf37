#include "report/table.h"
#include "core/files.h"
#include <unistd.h>

PetscErrorCode TableRead(Pool *pool, const char *path, Table *table)
{
  char *text, *rest;
  *table = (Table){0};
  if (access(path, F_OK)) return 0;
  PetscCall(FileReadText(path, &text));
  PetscCall(PoolCopy(pool, text, strlen(text), &rest));
  PetscCall(PetscFree(text));
  for (char *line; (line = strsep(&rest, "\n")) && line[0];) {
    while (line) ListAppend(pool, &table->cell, strsep(&line, ","));
    if (table->ncolumns) table->nlines++;
    else table->ncolumns = table->cell.count;
    CheckInput(table->cell.count == (table->nlines + 1) * table->ncolumns,
               "%s:%d: expected %d values; run the command that wrote it again", path, table->nlines + 1,
               table->ncolumns);
  }
  return 0;
}

const char *TableHeading(const Table *table, int column)
{
  return column < table->ncolumns ? table->cell.item[column] : "";
}

const char *TableText(const Table *table, int line, const char *heading)
{
  for (int column = 0; column < table->ncolumns && line >= 0 && line < table->nlines; column++)
    if (!strcmp(table->cell.item[column], heading))
      return table->cell.item[(line + 1) * table->ncolumns + column];
  return "";
}

double TableNumber(const Table *table, int line, const char *heading)
{
  const char *text = TableText(table, line, heading);
  char *end;
  const double number = strtod(text, &end);
  return end == text ? NAN : number;
}

int TableRunEnd(const Table *table, int line, int ncolumns)
{
  const char **first = table->cell.item + (line + 1) * table->ncolumns;
  for (int end = line + 1; end < table->nlines; end++)
    for (int column = 0; column < PetscMin(ncolumns, table->ncolumns); column++)
      if (strcmp(first[column], first[(end - line) * table->ncolumns + column]) != 0) return end;
  return table->nlines;
}
