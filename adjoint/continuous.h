/* The continuous adjoint of a duct's quasi-one-dimensional Euler equations, for the function
   pressure_integral, after Lozano and Ponsin (Int. J. Numer. Meth. Fluids, 2012). All calls are collective.

   With area h, flux F, A = dF/dU and B = d(0, p, 0)/dU, it solves  -h A^T psi' - h' B^T psi = -(dp/dU)^T.
   The sign on the right is that of adjoint/adjoint.h, and so the opposite of theirs. */
#pragma once
#include "adjoint/linear.h"

/* In place of AdjointSolve. AdjointDifferentiate then gives the hybrid gradient. Another function, or a case
   whose equations or boundaries are not those, is bad input. */
PetscErrorCode ContinuousSolve(Linear *adjoint, Function function, LinearResult *result);

/* In place of AdjointGatherNodes: the continuous gradient, which is the integral of psi . (dh F)' - psi2 p
   dh' over x. It has only the part that changes the area. */
PetscErrorCode ContinuousGatherNodes(const Linear *adjoint, Point dIdX[]);
