/* ILU(k) of a MATSEQBAIJ matrix with blocks of 5 to 7, as a PETSc preconditioner.

   Its solve is bound by memory bandwidth, so the factors are made in double precision but kept in 16 bits.
   The solve's arithmetic is single, and takes a block's column as one vector. So it is linear only to 1e-7,
   which suits KSPPACKEDGMRES; choose -pc_type ilu for another solver that is to gain many orders in one
   cycle. Option: -pc_factor_levels (default 1). */
#pragma once
#include <petscpc.h>

#define PCBLOCKILU "blockilu"

PetscErrorCode BlockIluRegister(void);

/* The numbers in the factors of one that is set up. */
size_t BlockIluSize(PC pc);
