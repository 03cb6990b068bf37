#include "core/order.h"

typedef struct {
  const Mesh *mesh;
  PetscInt *start, *neighbour; /* across periodic sides too */
  PetscInt *level;             /* faces between a cell and its row's inlet; -1 if it is not reached */
  PetscInt *order, count;
  PetscInt nseeds, *seed, *seed_level; /* cells at the inlets and the cuts */
} Sweep;

static bool FaceJoins(const MeshFace *face)
{
  return face->left >= 0 && face->right >= 0 && face->right != face->left && face->image >= 0;
}

static PetscErrorCode SweepFindNeighbours(Sweep *s)
{
  const Mesh *mesh = s->mesh;
  PetscInt *filled = s->level;

  for (const MeshFace *f = mesh->face; f < mesh->face + mesh->nfaces; f++)
    if (FaceJoins(f)) s->start[f->left + 1]++, s->start[f->right + 1]++;
  for (PetscInt c = 0; c < mesh->ncells; c++) s->start[c + 1] += filled[c] = s->start[c];
  PetscCall(PetscMalloc1(s->start[mesh->ncells], &s->neighbour));
  for (const MeshFace *f = mesh->face; f < mesh->face + mesh->nfaces; f++)
    if (FaceJoins(f)) s->neighbour[filled[f->left]++] = f->right, s->neighbour[filled[f->right]++] = f->left;
  return 0;
}

static void SweepVisit(Sweep *s, PetscInt cell, PetscInt level)
{
  if (s->level[cell] < 0) s->level[s->order[s->count++] = cell] = level;
}

/* Each seed joins the front when that has reached its level. */
static PetscErrorCode SweepFromSeeds(Sweep *s)
{
  if (s->nseeds) PetscCall(PetscIntSortSemiOrderedWithArray(s->nseeds, s->seed_level, s->seed));
  for (PetscInt head = s->count, next = 0; head < s->count || next < s->nseeds;) {
    if (next < s->nseeds && (head == s->count || s->seed_level[next] <= s->level[s->order[head]])) {
      SweepVisit(s, s->seed[next], s->seed_level[next]);
      next++;
    } else {
      const PetscInt cell = s->order[head++];

      for (PetscInt k = s->start[cell]; k < s->start[cell + 1]; k++)
        SweepVisit(s, s->neighbour[k], s->level[cell] + 1);
    }
  }
  return 0;
}

/* `across` has the level beyond each cut. */
static PetscErrorCode SweepRows(Sweep *s, const double across[])
{
  const Mesh *mesh = s->mesh;
  const PetscInt *cut, ncuts = MeshCuts(mesh, &cut);

  s->count = 0;
  for (PetscInt c = 0; c < mesh->ncells; c++) s->level[c] = -1;
  for (PetscInt row = 0; row < mesh->nrows; row++) {
    s->nseeds = 0;
    FOR_FACES (f, mesh, row, PATCH_INLET)
      if (mesh->face[f].left >= 0) s->seed[s->nseeds] = mesh->face[f].left, s->seed_level[s->nseeds++] = 0;
    for (PetscInt i = 0; i < ncuts; i++)
      if (across[i] >= 0 && MeshRowOfCell(mesh, mesh->face[cut[i]].left) == row)
        s->seed[s->nseeds] = mesh->face[cut[i]].left, s->seed_level[s->nseeds++] = (PetscInt)across[i] + 1;
    PetscCall(SweepFromSeeds(s));
  }
  return 0;
}

/* The levels cross one part at a time, until none changes. */
PetscErrorCode MeshOrderCells(const Mesh *mesh, PetscInt order[])
{
  const PetscInt *cut, ncuts = MeshCuts(mesh, &cut), most = ncuts + mesh->nboundary;
  Sweep s = {.mesh = mesh, .order = order};
  double *across, *latest, changed = 1;

  PetscCall(PetscCalloc6(mesh->ncells + 1, &s.start, mesh->ncells, &s.level, most, &s.seed, most,
                         &s.seed_level, ncuts, &across, ncuts, &latest));
  PetscCall(SweepFindNeighbours(&s));
  for (PetscInt i = 0; i < ncuts; i++) across[i] = -1;
  while (changed > 0) {
    PetscCall(SweepRows(&s, across));
    for (PetscInt i = 0; i < ncuts; i++) latest[i] = s.level[mesh->face[cut[i]].left];
    PetscCall(MeshSwapCuts(mesh, 1, latest));
    changed = 0;
    for (PetscInt i = 0; i < ncuts; i++) changed += across[i] != latest[i], across[i] = latest[i];
    PetscCall(MeshReduce(mesh, MPI_SUM, 1, &changed));
  }
  for (PetscInt c = 0; c < mesh->ncells; c++) { /* regions that no inlet reaches */
    s.nseeds = s.level[c] < 0, s.seed[0] = c, s.seed_level[0] = 0;
    PetscCall(SweepFromSeeds(&s));
  }
  PetscCall(PetscFree(s.neighbour));
  PetscCall(PetscFree6(s.start, s.level, s.seed, s.seed_level, across, latest));
  return 0;
}
