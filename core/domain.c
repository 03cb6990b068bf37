#include "core/domain.h"
#include "core/order.h"
#include <petsc/private/hashmapij.h>

/* Where a cell lives. */
typedef struct {
  double rank, local, number;
} Address;

typedef struct {
  PetscMPIInt rank;
  PetscInt offset, *local; /* of this rank in the parallel numbering; [mesh cells] */
  PetscInt ncuts;
  const PetscInt *cut;
  Address *across;     /* [ncuts] */
  PetscHMapIJ halo;    /* (number, image) to local index */
  PetscSFNode *remote; /* of the halo cells */
} Placement;

static Address AddressOf(const Placement *p, PetscInt cell)
{
  return (Address){p->rank, p->local[cell], p->offset + p->local[cell]};
}

/* Numbers the domain's own cells. */
static PetscErrorCode PlaceCells(Domain *d, Placement *p)
{
  const Mesh *mesh = d->mesh;

  PetscCallMPI(MPI_Comm_rank(d->comm, &p->rank));
  PetscCallMPI(MPI_Scan(&d->nowned, &p->offset, 1, MPIU_INT, MPI_SUM, d->comm));
  p->offset -= d->nowned;
  PetscCall(MeshOrderCells(mesh, d->cell));
  for (PetscInt c = 0; c < d->nowned; c++) {
    p->local[d->cell[c]] = c;
    d->row[c] = MeshRowOfCell(mesh, d->cell[c]);
    d->number[c] = p->offset + c;
  }
  for (PetscInt i = 0; i < p->ncuts; i++) p->across[i] = AddressOf(p, mesh->face[p->cut[i]].left);
  PetscCall(MeshSwapCuts(mesh, 3, (double *)p->across));
  return 0;
}

/* The local index of the cell across a face, which joins the halo if it is new. */
static PetscErrorCode DomainFindRight(Domain *d, const Placement *p, PetscInt face, PetscInt *index)
{
  const MeshFace *f = &d->mesh->face[face];
  PetscInt cut = 0;

  if (f->right >= 0 && !f->image) return *index = p->local[f->right], 0;
  if (f->right < 0) PetscCall(PetscFindInt(face, p->ncuts, p->cut, &cut));
  const Address address = f->right < 0 ? p->across[cut] : AddressOf(p, f->right);
  const PetscHashIJKey key = {(PetscInt)address.number, f->image};

  PetscCall(PetscHMapIJGet(p->halo, key, index));
  if (*index >= 0) return 0;
  *index = d->ncells++;
  d->image[*index] = f->image;
  d->row[*index] = d->row[p->local[f->left]];
  d->number[*index] = key.i;
  p->remote[*index - d->nowned] = (PetscSFNode){(PetscInt)address.rank, (PetscInt)address.local};
  PetscCall(PetscHMapIJSet(p->halo, key, *index));
  return 0;
}

/* Appends the local ones of the mesh's faces `from` that do, or do not, join two cells, in their cells'
 * order. */
static PetscErrorCode DomainAddFaces(Domain *d, const Placement *p, Range from, bool joining, Range *added)
{
  *added = (Range){d->nfaces, 0};
  for (PetscInt i = from.first; i < from.first + from.count; i++) {
    const MeshFace *f = &d->mesh->face[i];

    if (f->left < 0 || (i >= d->mesh->nboundary || f->image) != joining) continue;
    d->left[d->nfaces] =
        PetscMin(p->local[f->left], f->right >= 0 && !f->image ? p->local[f->right] : d->nowned);
    d->face[d->nfaces++] = i;
  }
  added->count = d->nfaces - added->first;
  if (added->count)
    PetscCall(PetscIntSortSemiOrderedWithArray(added->count, d->left + added->first, d->face + added->first));
  for (PetscInt i = added->first; i < d->nfaces; i++) {
    d->left[i] = p->local[d->mesh->face[d->face[i]].left];
    d->right[i] = d->ncells;
    if (joining) PetscCall(DomainFindRight(d, p, d->face[i], &d->right[i]));
  }
  return 0;
}

static PetscErrorCode DomainAddPatches(Domain *d, const Placement *p, PatchKind first, PatchKind last,
                                       Range *added)
{
  added->first = d->nfaces;
  for (PetscInt i = 0; i < d->mesh->npatches; i++) {
    const MeshPatch *patch = &d->mesh->patch[i];

    if (patch->kind >= first && patch->kind <= last)
      PetscCall(DomainAddFaces(d, p, (Range){patch->first, patch->count}, false, &d->patch[i]));
  }
  added->count = d->nfaces - added->first;
  return 0;
}

PetscErrorCode DomainCreate(const Mesh *mesh, Domain **domain)
{
  Placement p;
  Range flat;
  Domain *d;

  p.ncuts = MeshCuts(mesh, &p.cut);
  const PetscInt n = mesh->ncells, most = p.ncuts + mesh->nboundary, nfaces = PetscMin(mesh->nfaces, 6 * n);

  PetscCall(PetscNew(&d));
  *d = (Domain){.comm = MeshComm(mesh), .mesh = mesh, .nowned = n, .ncells = n};
  PetscCall(PetscCalloc4(n, &d->cell, n + most, &d->image, n + most, &d->row, n + most, &d->number));
  PetscCall(PetscCalloc4(nfaces, &d->face, nfaces, &d->left, nfaces, &d->right, mesh->npatches, &d->patch));
  PetscCall(PetscMalloc3(n, &p.local, p.ncuts, &p.across, most, &p.remote));
  PetscCall(PetscHMapIJCreate(&p.halo));
  PetscCall(PlaceCells(d, &p));
  PetscCall(DomainAddFaces(d, &p, (Range){0, mesh->nfaces}, true, &d->interior));
  PetscCall(DomainAddPatches(d, &p, PATCH_INLET, PATCH_OUTLET, &d->open));
  PetscCall(DomainAddPatches(d, &p, PATCH_BLADE, PATCH_SYMMETRY, &d->walls));
  PetscCall(DomainAddPatches(d, &p, PATCH_FARFIELD, PATCH_FARFIELD, &d->far));
  PetscCall(DomainAddPatches(d, &p, PATCH_FLAT, PATCH_FLAT, &flat));
  PetscCall(PetscSFCreate(d->comm, &d->halo));
  PetscCall(PetscSFSetGraph(d->halo, n, d->ncells - n, NULL, PETSC_COPY_VALUES, p.remote, PETSC_COPY_VALUES));
  PetscCall(PetscHMapIJDestroy(&p.halo));
  PetscCall(PetscFree3(p.local, p.across, p.remote));
  *domain = d;
  return 0;
}

PetscErrorCode DomainDestroy(Domain **domain)
{
  Domain *d = *domain;

  if (!d) return 0;
  PetscCall(PetscSFDestroy(&d->halo));
  PetscCall(PetscFree4(d->cell, d->image, d->row, d->number));
  PetscCall(PetscFree4(d->face, d->left, d->right, d->patch));
  PetscCall(PetscFree(*domain));
  return 0;
}
