#include "flow/block_ilu.h"
#include "core/pool.h"
#include "flow/simd.h"
#include <petsc/private/pcimpl.h>
#include <stdbool.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

/* A block's column. Loaded from packed storage, its last lanes hold the next column and are never used. */
enum { WIDTH = 8 };
typedef double Column __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));
typedef float Single __attribute__((vector_size(4 * WIDTH), aligned(4), may_alias));
typedef uint32_t Bits __attribute__((vector_size(4 * WIDTH)));

/* The upper half of a float: its range, with eight bits of precision. */
typedef uint16_t Half;
typedef Half Halves __attribute__((vector_size(2 * WIDTH), aligned(2), may_alias));

/* Block rows of L without its unit diagonal; or of U, each led by its diagonal block, which is kept inverted.
 */
typedef struct {
  PetscInt *start, *column;
  Half *value;
} Triangle;

typedef struct {
  PetscInt levels, nrows, size, longest;
  PetscInt window; /* the most blocks of U from a row back to the first that it needs; a power of 2 */
  Triangle lower, upper;
  Single *work; /* [nrows] */
} BlockIlu;

typedef struct {
  const PetscInt *start, *column;
  PetscScalar *value;
} Blocks;

/* A triangle while it grows, with each entry's level of fill. */
typedef struct {
  PetscInt *column, *level, count, capacity;
} Pattern;

static PetscErrorCode PatternAppend(Pattern *p, PetscInt column, PetscInt level)
{
  if (p->count == p->capacity) {
    p->capacity = 2 * p->capacity + 1024;
    PetscCall(PetscRealloc(p->capacity * sizeof(PetscInt), &p->column));
    PetscCall(PetscRealloc(p->capacity * sizeof(PetscInt), &p->level));
  }
  p->column[p->count] = column;
  p->level[p->count++] = level;
  return 0;
}

/* Row i as a sorted list, from next[nrows] along next[] back to nrows, with its fill. */
static void RowFill(const BlockIlu *ilu, Blocks a, const Pattern *upper, PetscInt i, PetscInt next[],
                    PetscInt level[])
{
  PetscInt last = ilu->nrows;

  for (PetscInt e = a.start[i]; e < a.start[i + 1]; e++) last = next[last] = a.column[e], level[last] = 0;
  next[last] = ilu->nrows;
  for (PetscInt k = next[ilu->nrows]; k < i && upper->column; k = next[k]) {
    PetscInt place = k;

    for (PetscInt e = ilu->upper.start[k] + 1; level[k] < ilu->levels && e < ilu->upper.start[k + 1]; e++) {
      const PetscInt j = upper->column[e], fill = level[k] + upper->level[e] + 1;

      if (fill > ilu->levels) continue;
      while (next[place] < j) place = next[place];
      if (next[place] != j) next[j] = next[place], next[place] = j, level[j] = fill;
      level[j] = PetscMin(level[j], fill);
    }
  }
}

static PetscErrorCode TriangleAdopt(Triangle *t, Pattern *pattern, PetscInt size)
{
  const size_t count = (size_t)pattern->count * size * size + WIDTH;

  t->column = pattern->column;
  PetscCall(PetscFree(pattern->level));
  PetscCall(PetscMalloc1(count, &t->value));
  PreferHugePages(t->value, count * sizeof *t->value);
  PetscCall(PetscArrayzero(t->value, count));
  return 0;
}

static PetscErrorCode FactorSymbolic(BlockIlu *ilu, Blocks a)
{
  const PetscInt n = ilu->nrows;
  Pattern lower = {0}, upper = {0};
  PetscInt *next, *level;

  PetscCall(PetscCalloc2(n + 1, &ilu->lower.start, n + 1, &ilu->upper.start));
  PetscCall(PetscMalloc1(n, &ilu->work));
  PetscCall(PetscMalloc2(n + 1, &next, n + 1, &level));
  ilu->window = 1;
  for (PetscInt i = 0; i < n; i++) {
    RowFill(ilu, a, &upper, i, next, level);
    for (PetscInt j = next[n]; j < n; j = next[j])
      PetscCall(PatternAppend(j < i ? &lower : &upper, j, level[j]));
    ilu->lower.start[i + 1] = lower.count;
    ilu->upper.start[i + 1] = upper.count;
    while (ilu->window < upper.count - ilu->upper.start[next[n]]) ilu->window *= 2;
    ilu->longest =
        PetscMax(ilu->longest, lower.count - ilu->lower.start[i] + upper.count - ilu->upper.start[i]);
  }
  PetscCall(PetscFree2(next, level));
  PetscCall(TriangleAdopt(&ilu->lower, &lower, ilu->size));
  PetscCall(TriangleAdopt(&ilu->upper, &upper, ilu->size));
  return 0;
}

#ifdef __AVX2__ /* gcc would widen four at a time */
#define Widen(halves) ((Bits)_mm256_cvtepu16_epi32((__m128i)(halves)))
#else
#define Widen(halves) __builtin_convertvector(halves, Bits)
#endif
#define Unpack(block, n, j) ((Single)(Widen(*(const Halves *)((block) + (ptrdiff_t)(j) * (n))) << 16))

/* In order, as each column's spare lanes land on the next. */
SIMD_INLINE void BlockPack(int n, const Column from[], Half *to)
{
  for (ptrdiff_t j = 0; j < n; j++)
    *(Halves *)(to + j * n) =
        __builtin_convertvector(((Bits) __builtin_convertvector(from[j], Single) + 0x8000) >> 16, Halves);
}

/* sum += sign * a b */
SIMD_INLINE void BlockMultiplyAdd(int n, double sign, const Column a[], const Column b[], Column sum[])
{
#pragma GCC unroll 8
  for (int j = 0; j < n; j++) {
    Column product = {0};

#pragma GCC unroll 8
    for (int k = 0; k < n; k++) product += a[k] * ((const double *)&b[j])[k];
    sum[j] += sign * product;
  }
}

/* Gauss-Jordan by columns, with pivoting. False if the block is singular or not finite. */
SIMD_INLINE bool BlockInvert(int n, Column a[])
{
  Column inverse[WIDTH] = {0};

  for (int k = 0; k < n; k++) inverse[k][k] = 1;
  for (int k = 0; k < n; k++) {
    int best = k;

    for (int j = k + 1; j < n; j++)
      if (fabs(a[j][k]) > fabs(a[best][k])) best = j;
    if (!isnormal(a[best][k])) return false;
    const Column pivot = a[best] / a[best][k], partner = inverse[best] / a[best][k];

    a[best] = a[k], inverse[best] = inverse[k];
    for (int j = 0; j < n; j++) inverse[j] -= a[j][k] * partner, a[j] -= a[j][k] * pivot;
    a[k] = pivot, inverse[k] = partner;
  }
  memcpy(a, inverse, n * sizeof *a);
  return true;
}

/* `row` has room for the longest row, counted from 1. `slot` gives
   each column's block in it, and is zero between rows. `recent` is a ring of the latest blocks of U in full
 precision: rounding them within the factorisation would treble the iterations on wall layers, while rounding
 its result adds none. */
SIMD_INLINE bool FactorRow(int n, BlockIlu *ilu, Blocks a, PetscInt i, Column (*row)[WIDTH], PetscInt slot[],
                           Column recent[])
{
  const Triangle l = ilu->lower, u = ilu->upper;
  const size_t area = (size_t)n * n, ring = ilu->window - 1;
  PetscInt count = 0;

  for (PetscInt e = l.start[i]; e < l.start[i + 1]; e++) slot[l.column[e]] = ++count;
  for (PetscInt e = u.start[i]; e < u.start[i + 1]; e++) slot[u.column[e]] = ++count;
  memset(row + 1, 0, count * sizeof *row);
  for (PetscInt e = a.start[i]; e < a.start[i + 1]; e++)
    for (size_t j = 0; j < (size_t)n; j++)
      memcpy(&row[slot[a.column[e]]][j], a.value + e * area + j * n, n * sizeof(double));
  for (PetscInt e = l.start[i]; e < l.start[i + 1]; e++) {
    const PetscInt k = l.column[e];
    Column factor[WIDTH] = {0};

    BlockMultiplyAdd(n, 1, row[slot[k]], recent + (u.start[k] & ring) * n, factor);
    BlockPack(n, factor, l.value + e * area);
    for (PetscInt f = u.start[k] + 1; f < u.start[k + 1]; f++)
      if (slot[u.column[f]]) BlockMultiplyAdd(n, -1, factor, recent + (f & ring) * n, row[slot[u.column[f]]]);
    slot[k] = 0;
  }
  const bool regular = BlockInvert(n, row[slot[i]]);

  for (PetscInt e = u.start[i]; e < u.start[i + 1]; e++) {
    BlockPack(n, row[slot[u.column[e]]], u.value + e * area);
    memcpy(recent + (e & ring) * n, row[slot[u.column[e]]], n * sizeof *recent);
    slot[u.column[e]] = 0;
  }
  return regular;
}

/* sum -= the product of entries `first` to `end` with x. */
SIMD_INLINE void RowSubtract(int n, Triangle t, PetscInt first, PetscInt end, const Single x[], Single *sum)
{
  for (PetscInt e = first; e < end; e++) {
    const Half *block = t.value + (size_t)e * n * n;
    const float *known = (const float *)&x[t.column[e]];
    Single product = Unpack(block, n, 0) * known[0];

#pragma GCC unroll 8
    for (int j = 1; j < n; j++) product += Unpack(block, n, j) * known[j];
    *sum -= product;
  }
}

SIMD_INLINE void Substitute(int n, const BlockIlu *ilu, const double b[], double x[])
{
  const Triangle l = ilu->lower, u = ilu->upper;
  Single *work = ilu->work;

  for (PetscInt i = 0; i < ilu->nrows; i++) {
    Single sum = {0};

#pragma GCC unroll 8
    for (int k = 0; k < n; k++) sum[k] = (float)b[(size_t)i * n + k];
    RowSubtract(n, l, l.start[i], l.start[i + 1], work, &sum);
    work[i] = sum;
  }
  for (PetscInt i = ilu->nrows - 1; i >= 0; i--) {
    const Half *inverse = u.value + (size_t)u.start[i] * n * n;
    Single sum = work[i], solved = {0};

    RowSubtract(n, u, u.start[i] + 1, u.start[i + 1], work, &sum);
#pragma GCC unroll 8
    for (int j = 0; j < n; j++) solved += Unpack(inverse, n, j) * sum[j];
    work[i] = solved;
    const Column wide = __builtin_convertvector(solved, Column);

    memcpy(x + (size_t)i * n, &wide, n * sizeof *x);
  }
}

/* The block size as a constant, so that the loops over it unroll. */
#define WITH_SIZE(size, Function, ...)                                                                       \
  ((size) == 5 ? Function(5, __VA_ARGS__) : (size) == 6 ? Function(6, __VA_ARGS__) : Function(7, __VA_ARGS__))

static PetscErrorCode FactorNumeric(BlockIlu *ilu, Blocks a, bool *regular)
{
  Column(*row)[WIDTH], *recent;
  PetscInt *slot;

  PetscCall(PetscCalloc2(ilu->longest + 1, &row, ilu->nrows, &slot));
  PetscCall(PetscMalloc1((size_t)ilu->window * ilu->size, &recent));
  *regular = true;
  for (PetscInt i = 0; i < ilu->nrows && *regular; i++)
    *regular = WITH_SIZE(ilu->size, FactorRow, ilu, a, i, row, slot, recent);
  PetscCall(PetscFree2(row, slot));
  PetscCall(PetscFree(recent));
  return 0;
}

static PetscErrorCode PCReset_BlockIlu(PC pc)
{
  BlockIlu *ilu = pc->data;

  PetscCall(PetscFree2(ilu->lower.start, ilu->upper.start));
  PetscCall(PetscFree(ilu->lower.column));
  PetscCall(PetscFree(ilu->upper.column));
  PetscCall(PetscFree(ilu->lower.value));
  PetscCall(PetscFree(ilu->upper.value));
  PetscCall(PetscFree(ilu->work));
  return 0;
}

static PetscErrorCode PCSetUp_BlockIlu(PC pc)
{
  BlockIlu *ilu = pc->data;
  PetscBool fits;
  bool regular;
  Blocks a;

  PetscCall(PetscObjectTypeCompare((PetscObject)pc->pmat, MATSEQBAIJ, &fits));
  PetscCall(MatGetBlockSize(pc->pmat, &ilu->size));
  PetscCheck(fits && ilu->size >= 5 && ilu->size <= 7, PETSC_COMM_SELF, PETSC_ERR_SUP,
             PCBLOCKILU " needs a MATSEQBAIJ with blocks of 5 to 7");
  PetscCall(MatGetRowIJ(pc->pmat, 0, PETSC_FALSE, PETSC_TRUE, &ilu->nrows, &a.start, &a.column, &fits));
  PetscCall(MatSeqBAIJGetArray(pc->pmat, &a.value));
  if (!ilu->work || pc->flag != SAME_NONZERO_PATTERN) {
    PetscCall(PCReset_BlockIlu(pc));
    PetscCall(FactorSymbolic(ilu, a));
  }
  PetscCall(FactorNumeric(ilu, a, &regular));
  pc->failedreason = regular ? PC_NOERROR : PC_FACTOR_NUMERIC_ZEROPIVOT;
  PetscCall(MatSeqBAIJRestoreArray(pc->pmat, &a.value));
  PetscCall(MatRestoreRowIJ(pc->pmat, 0, PETSC_FALSE, PETSC_TRUE, NULL, &a.start, &a.column, &fits));
  return 0;
}

static PetscErrorCode PCApply_BlockIlu(PC pc, Vec b, Vec x)
{
  const BlockIlu *ilu = pc->data;
  const double *from;
  double *to;

  PetscCall(VecGetArrayRead(b, &from));
  PetscCall(VecGetArrayWrite(x, &to));
  WITH_SIZE(ilu->size, Substitute, ilu, from, to);
  PetscCall(VecRestoreArrayWrite(x, &to));
  PetscCall(VecRestoreArrayRead(b, &from));
  return 0;
}

static PetscErrorCode PCSetFromOptions_BlockIlu(PC pc, PetscOptionItems *PetscOptionsObject)
{
  BlockIlu *ilu = pc->data;

  PetscCall(PetscOptionsInt("-pc_factor_levels", "Levels of fill", NULL, ilu->levels, &ilu->levels, NULL));
  return 0;
}

static PetscErrorCode PCDestroy_BlockIlu(PC pc)
{
  PetscCall(PCReset_BlockIlu(pc));
  PetscCall(PetscFree(pc->data));
  return 0;
}

static PetscErrorCode PCCreate_BlockIlu(PC pc)
{
  BlockIlu *ilu;

  PetscCall(PetscNew(&ilu));
  ilu->levels = 1;
  pc->data = ilu;
  pc->ops->setup = PCSetUp_BlockIlu;
  pc->ops->apply = PCApply_BlockIlu;
  pc->ops->setfromoptions = PCSetFromOptions_BlockIlu;
  pc->ops->reset = PCReset_BlockIlu;
  pc->ops->destroy = PCDestroy_BlockIlu;
  return 0;
}

PetscErrorCode BlockIluRegister(void)
{
  PetscCall(PCRegister(PCBLOCKILU, PCCreate_BlockIlu));
  return 0;
}

size_t BlockIluSize(PC pc)
{
  const BlockIlu *ilu = pc->data;

  return (size_t)(ilu->lower.start[ilu->nrows] + ilu->upper.start[ilu->nrows]) * ilu->size * ilu->size;
}
