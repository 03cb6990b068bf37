/* An installation for any x86-64 has a second build of the solvers, for processors with AVX2. */
#pragma once

/* Becomes ../lib/bladerow/x86-64-v3/ and this program's name, seen from its folder, if that exists and this
   processor can run it. Each rank chooses for itself, since a cluster's nodes may differ. */
void ProcessorPreferFaster(char *const argv[]);
