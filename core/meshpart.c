/* What the parts of a mesh do together. */
#include "core/meshbuild.h"

MeshExtent MeshWholeRow(const Mesh *mesh, PetscInt row)
{
  const MeshRow *r = &mesh->row[row];

  return mesh->part ? mesh->part->row[row] : (MeshExtent){r->first_node, r->nnodes, r->first_cell, r->ncells};
}

MeshExtent MeshWhole(const Mesh *mesh)
{
  const MeshExtent last = MeshWholeRow(mesh, mesh->nrows - 1);

  return (MeshExtent){0, last.first_node + last.nnodes, 0, last.first_cell + last.ncells};
}

PetscInt MeshCellNumber(const Mesh *mesh, PetscInt cell)
{
  return mesh->part ? mesh->part->cell[cell] : cell;
}

PetscInt MeshNodeNumber(const Mesh *mesh, PetscInt node)
{
  return mesh->part ? mesh->part->node[node] : node;
}

bool MeshOwnsNode(const Mesh *mesh, PetscInt node)
{
  return !mesh->part || mesh->part->owner[node] == mesh->part->rank;
}

bool MeshIsOnRoot(const Mesh *mesh)
{
  return !mesh->part || mesh->part->rank == 0;
}

MPI_Comm MeshComm(const Mesh *mesh)
{
  return mesh->part ? mesh->part->comm : PETSC_COMM_SELF;
}

PetscErrorCode MeshSumNodes(const Mesh *mesh, Point values[])
{
  MPI_Datatype unit;
  PetscInt nroots;
  Point *sum;

  if (!mesh->part) return 0;
  PetscCall(PetscSFGetGraph(mesh->part->nodes, &nroots, NULL, NULL, NULL));
  PetscCall(PetscCalloc1(nroots, &sum));
  PetscCallMPI(MPI_Type_contiguous(3, MPI_DOUBLE, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  PetscCall(PetscSFReduceBegin(mesh->part->nodes, unit, values, sum, MPI_SUM));
  PetscCall(PetscSFReduceEnd(mesh->part->nodes, unit, values, sum, MPI_SUM));
  PetscCall(PetscSFBcastBegin(mesh->part->nodes, unit, sum, values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(mesh->part->nodes, unit, sum, values, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&unit));
  PetscCall(PetscFree(sum));
  return 0;
}

PetscErrorCode MeshReduce(const Mesh *mesh, MPI_Op operation, int count, double values[])
{
  if (mesh->part)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, mesh->part->comm));
  return 0;
}

PetscErrorCode MeshChooseLeast(const Mesh *mesh, double key, int count, double values[])
{
  if (!mesh->part) return 0;
  struct {
    double key;
    int rank;
  } least = {key, mesh->part->rank};

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC, mesh->part->comm));
  PetscCallMPI(MPI_Bcast(values, count, MPI_DOUBLE, least.rank, mesh->part->comm));
  return 0;
}

PetscErrorCode MeshGatherRow(const Mesh *mesh, PetscInt row, MeshLocation location, size_t bytes,
                             const void *values, void *whole)
{
  const bool nodal = location == AT_NODES;
  const MeshRow *r = &mesh->row[row];
  const MeshExtent all = MeshWholeRow(mesh, row);
  const PetscInt first = nodal ? r->first_node : r->first_cell, count = nodal ? r->nnodes : r->ncells;
  PetscInt n = 0, *leaf;
  PetscSFNode *root;
  MPI_Datatype unit;
  PetscSF sf;

  if (!mesh->part) return PetscMemcpy(whole, (const char *)values + first * bytes, count * bytes);
  PetscCall(PetscMalloc1(count, &leaf));
  PetscCall(PetscMalloc1(count, &root));
  for (PetscInt i = first; i < first + count; i++) {
    if (nodal && !MeshOwnsNode(mesh, i)) continue;
    root[n] =
        (PetscSFNode){0, nodal ? mesh->part->node[i] - all.first_node : mesh->part->cell[i] - all.first_cell};
    leaf[n++] = i;
  }
  PetscCall(PetscSFCreate(mesh->part->comm, &sf));
  PetscCall(PetscSFSetGraph(sf,
                            mesh->part->rank ? 0
                            : nodal          ? all.nnodes
                                             : all.ncells,
                            n, leaf, PETSC_OWN_POINTER, root, PETSC_OWN_POINTER));
  PetscCallMPI(MPI_Type_contiguous((int)(bytes / sizeof(int)), MPI_INT, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  PetscCall(PetscSFReduceBegin(sf, unit, values, whole, MPI_REPLACE));
  PetscCall(PetscSFReduceEnd(sf, unit, values, whole, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&unit));
  return 0;
}

PetscErrorCode MeshPartDestroy(MeshPart **part)
{
  MeshPart *p = *part;

  if (!p) return 0;
  if (p->nodes) PetscCall(PetscSFDestroy(&p->nodes));
  if (p->meeting.sf) PetscCall(PetscSFDestroy(&p->meeting.sf));
  PetscCall(PetscFree(p->meeting.partner));
  PetscCall(PetscFree2(p->owner, p->cut));
  PetscCall(PetscFree3(p->row, p->cell, p->node));
  PetscCall(PetscFree(*part));
  return 0;
}
