/* What an optimisation tells its user: progress, history.csv, the reason for stopping, before and after. */
#pragma once
#include "driver/appraisal.h"
#include "driver/search.h"

typedef struct {
  Analysis *analysis;
  Goals goals;
  Search search;
  Flows *evaluation; /* by trial; its failure may also be that of its gradients */
  Flows baseline;    /* the unchanged machine, which the search need not start from */
  double baseline_value[MOST_GOALS];
} Outcome;

/* One line on the latest trial. */
void OutcomeNoteTrial(const Outcome *outcome, bool cached);

PetscErrorCode OutcomeWriteHistory(const Outcome *outcome);

/* Puts the best design so far in the summary. */
void OutcomeSummarise(const Outcome *outcome);

/* Prints before and after and fills in the summary. An optimisation with nothing to show is an error. */
PetscErrorCode OutcomeReport(const Outcome *outcome);
