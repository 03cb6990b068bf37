/* One use of the bladerow command: its case, its folder and the summary that it fills in. */
#pragma once
#include "core/case.h"
#include "driver/forecast.h"

typedef struct {
  char text[PETSC_MAX_PATH_LEN];
} Path;

typedef struct {
  const Arguments *arguments;
  const char *case_path;
  Case *loaded;
  const CaseNode *root;
  Path folder;
  Path programs; /* the folder of the five programs */
  double start;  /* by ProgressClock */
  int ranks;
  int lock;        /* a file descriptor, or -1 */
  int launches;    /* programs run so far */
  char label[64];  /* set during a long series of solves: their progress then shows only on a terminal */
  json_t *summary; /* becomes summary.json */
  json_t *journal; /* see driver/journal.h; NULL until the analysis has started */
  Forecast forecast;
  json_t *kept; /* JSON that lives as long as the run */
} Run;

/* Reads the case and the options, without touching the folder. Needs RunDestroy even if it fails. */
PetscErrorCode RunCreate(const Arguments *arguments, const char *case_path, Run *run);
PetscErrorCode RunDestroy(Run *run);

/* Creates and locks the folder, and clears away what a killed run left half-written. */
PetscErrorCode RunOpenFolder(Run *run);

/* A file in the folder. */
Path RunPath(const Run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* To end the line on a finished item of a series with. A terminal has it on the live line instead. */
TimeLeft RunTimeLeft(const Run *run);

/* Takes over the reference and releases it in RunDestroy. */
json_t *RunKeep(Run *run, json_t *value);

/* An option's value as a number within `range` (see core/schema.h), leaving *value alone if it is absent. */
PetscErrorCode RunOptionReal(const Run *run, const char *name, const char *range, double *value);
PetscErrorCode RunOptionInt(const Run *run, const char *name, const char *range, int *value);

/* With its parents. */
PetscErrorCode FolderCreate(const char *path);

/* Deletes those of its files whose names match an extended shell pattern. */
void FolderRemove(const char *path, const char *pattern);
