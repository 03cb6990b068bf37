/* A generated kernel as the solver sees it. generated/kernels.h declares kernel_NAME[] for each KERNEL(NAME),
   with a variant for each combination of the choices that it makes, and then an entry without a name. */
#pragma once
#include "flow/simd.h"
#include <stddef.h>

enum { KERNEL_MAX_ARGUMENTS = 14, KERNEL_MAX_CHOICES = 8 };

/* Rows are padded to whole groups of four, which is how they are loaded and stored. */
#define KERNEL_STRIDE(size) (((size) + 3) / 4 * 4)

typedef enum { ROLE_UNIFORM, ROLE_FIXED, ROLE_VARYING, ROLE_OUTPUT } Role;

/* Every mode adds to what it writes. The plain derivatives hold the FIXED arguments; the full ones do not,
   nor what PhysicsFollowsInlet names. */
typedef enum {
  MODE_VALUE,   /* output values from input values */
  MODE_TANGENT, /* output duals from input duals */
  MODE_REVERSE, /* input duals from output duals */
  MODE_FULL_TANGENT,
  MODE_FULL_REVERSE,
  MODES
} Mode;

typedef struct {
  double *value, *dual;
  const int *index; /* the row of each item, with the last repeated up to a multiple of LANES */
} KernelArgument;

typedef struct {
  const char *name;
  int nchoices;
  struct {
    int argument, component, value; /* what a uniform must be for this variant to apply */
  } choice[KERNEL_MAX_CHOICES];
  int narguments;
  struct {
    Role role;
    const char *type;
    int size; /* in doubles */
  } argument[KERNEL_MAX_ARGUMENTS];

  /* Over n items. NULL where there is nothing to do. */
  void (*run[MODES])(const KernelArgument arguments[], int n);

  int operations[MODES]; /* of arithmetic, an item */

  /* Of a BLOCK_KERNEL, for the LANES items from `first`: the derivative of output component o to varying
       component v, both counted through all arguments, in blocks[v * outputs + o]. Zeros are not written. */
  void (*blocks)(const KernelArgument arguments[], int first, Vector blocks[]);
} Kernel;
