/* The CSV files of a run, which have a line of headings and no quoting. */
#pragma once
#include "core/pool.h"

typedef struct {
  int ncolumns, nlines; /* without the headings */
  LIST(const char *) cell;
} Table;

/* A file that is absent gives an empty table. */
PetscErrorCode TableRead(Pool *pool, const char *path, Table *table);

const char *TableHeading(const Table *table, int column);

/* "" or NaN where there is no such line or column, or the cell is blank. */
const char *TableText(const Table *table, int line, const char *heading);
double TableNumber(const Table *table, int line, const char *heading);

/* The end of the run of lines from `line` on that agree with it in the first `ncolumns` columns. */
int TableRunEnd(const Table *table, int line, int ncolumns);
