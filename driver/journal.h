/* report.json: what the report needs to know beyond the folder's files. summary.json is only the last
   command's, while the report shows all results that still hold.

     format, case, command   1; the case file; the last command line
     baseline                the step of the case's mesh; when that changes, all else is forgotten
     mesh, flow              the step, digest and summary of the published file
     last, results           the last command's name; and by name, each command's summary */
#pragma once
#include "driver/cache.h"

/* Reads it into the run, once the baseline's step has its name. */
void JournalOpen(Run *run, const Step *baseline);

/* Notes the steps that were published. `flow` may be NULL; `changed` says that either file is another now. */
void JournalNotePublished(const Run *run, const Step *shape, const Step *flow, bool changed);

/* Adds the run's summary, stores the journal and draws the report. A failure is only a warning. True if the
   report was written. */
bool JournalReport(Run *run, bool finished);

/* bladerow report. It also takes a folder from before there were journals. */
PetscErrorCode JournalRebuildReport(const char *folder);
