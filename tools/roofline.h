/* What one core can do, and what a sweep of the graph asks of it. */
#pragma once
#include "flow/graph.h"

double RooflineBandwidth(void); /* bytes a second, read and written, on arrays beyond the caches */
double RooflinePeak(void);      /* additions and multiplications a second, in double precision */

typedef struct {
  double bytes, operations;
} Work;

/* Of the residual's stage. The bytes are the least that must move if nothing stays in the cache from one pass
   to the next: each row that a pass uses, once, and once more if it is written. */
Work RooflineWork(const Graph *graph, Mode mode);
