/* report.html: one page, which needs nothing beside it, on the results in a run's folder. Not collective. */
#pragma once
#include "core/error.h"
#include <jansson.h>

/* The journal, which driver/journal.h describes, says which of the folder's files belong together. A section
   that fails is replaced by its error; the page is written all the same, and the error is then returned.
   Two more keys are for an optimisation: `running` makes the page reload itself, and pages with the same
   `series` share the sections that have not changed. */
PetscErrorCode ReportWrite(const char *folder, const json_t *journal);
