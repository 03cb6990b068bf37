/* Divides a mesh among the ranks. Each first reads a slab of consecutive cells, so that together they have
   the graph, and then the cells that the partitioner gives it. */
#include "core/meshbuild.h"
#include <petscmat.h>

/* From a cell of the slab to a neighbour, by its number. The conductance is area over distance. */
typedef struct {
  PetscInt cell, neighbour;
  double conductance;
} Link;

static int LinkCompare(const void *first, const void *second)
{
  const Link *a = first, *b = second;

  return a->cell != b->cell ? a->cell - b->cell : a->neighbour - b->neighbour;
}

static double Conductance(const Mesh *mesh, PetscInt face, const Point centre[])
{
  return PointNorm(MeshFaceArea(mesh, face)) /
         PointDistance(MeshFaceCentre(mesh, face), centre[mesh->face[face].left]);
}

/* Across periodic sides too. Both cells of a face see the same conductance. */
static PetscErrorCode LinksFind(const Mesh *slab, Link link[], PetscInt *count)
{
  const PetscInt *cut, ncuts = MeshCuts(slab, &cut);
  double(*across)[2];
  Point *centre;

  PetscCall(PetscMalloc2(slab->ncells, &centre, ncuts, &across));
  PetscCall(MeshCellGeometry(slab, NULL, centre));
  for (PetscInt i = 0; i < ncuts; i++)
    across[i][0] = MeshCellNumber(slab, slab->face[cut[i]].left),
    across[i][1] = Conductance(slab, cut[i], centre);
  PetscCall(MeshSwapCuts(slab, 2, (double *)across));
  for (*count = 0; *count < ncuts; ++*count)
    link[*count] = (Link){slab->face[cut[*count]].left, (PetscInt)across[*count][0],
                          fmax(across[*count][1], Conductance(slab, cut[*count], centre))};
  for (PetscInt i = 0; i < slab->nfaces; i++) {
    const MeshFace *f = &slab->face[i];

    if (f->left < 0 || f->right < 0 || f->right == f->left || f->image < 0) continue;
    const double conductance = Conductance(slab, i, centre);

    link[(*count)++] = (Link){f->left, MeshCellNumber(slab, f->right), conductance};
    link[(*count)++] = (Link){f->right, MeshCellNumber(slab, f->left), conductance};
  }
  qsort(link, *count, sizeof *link, LinkCompare);
  PetscCall(PetscFree2(centre, across));
  return 0;
}

/* Strong couplings, as across a wall layer, weigh more and so are not cut. */
static PetscErrorCode AdjacencyCreate(const Mesh *slab, Mat *adjacency)
{
  PetscInt count = 0, used = 0, *start, *cell, *weight;
  double sum[2] = {0};
  Link *link;

  PetscCall(PetscMalloc1(6 * slab->ncells, &link));
  PetscCall(LinksFind(slab, link, &count));
  for (PetscInt k = 0; k < count; k++) sum[0] += log(link[k].conductance), sum[1]++;
  PetscCall(MeshReduce(slab, MPI_SUM, 2, sum));
  PetscCall(PetscCalloc1(slab->ncells + 1, &start));
  PetscCall(PetscMalloc1(count, &cell));
  PetscCall(PetscCalloc1(count, &weight));
  for (const Link *l = link; l < link + count; l++) {
    if (l == link || LinkCompare(l - 1, l))
      cell[used++] = l->neighbour; /* two cells may share several faces */
    weight[used - 1] += (PetscInt)fmin(1 + 2 * sqrt(l->conductance / exp(sum[0] / sum[1])), 50);
    start[l->cell + 1] = used;
  }
  for (PetscInt c = 0; c < slab->ncells; c++) start[c + 1] = PetscMax(start[c + 1], start[c]);
  PetscCall(PetscFree(link));
  PetscCall(MatCreateMPIAdj(MeshComm(slab), slab->ncells, MeshWhole(slab).ncells, start, cell, weight,
                            adjacency)); /* which keeps the arrays */
  return 0;
}

/* The rank of each of the slab's cells. */
static PetscErrorCode Divide(const Mesh *slab, IS *ranks)
{
  MatPartitioning partitioning;
  Mat adjacency;

  /* Its threads would fight the ranks for the cores, for a whole second. */
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);
  PetscCall(AdjacencyCreate(slab, &adjacency));
  PetscCall(MatPartitioningCreate(MeshComm(slab), &partitioning));
  PetscCall(MatPartitioningSetAdjacency(partitioning, adjacency));
  PetscCall(MatPartitioningSetUseEdgeWeights(partitioning, PETSC_TRUE));
  PetscCall(MatPartitioningSetType(partitioning, MATPARTITIONINGPTSCOTCH));
  PetscCall(MatPartitioningSetFromOptions(partitioning));
  PetscCall(MatPartitioningApply(partitioning, ranks));
  PetscCall(MatPartitioningDestroy(&partitioning));
  PetscCall(MatDestroy(&adjacency));
  return 0;
}

static PetscErrorCode ChooseCells(const Mesh *slab, PetscInt *count, PetscInt **cells)
{
  const PetscInt *rank;
  PetscSF post;
  IS ranks;

  PetscCall(Divide(slab, &ranks));
  PetscCall(ISGetIndices(ranks, &rank));
  PetscCall(PostCreate(MeshComm(slab), slab->ncells, rank, &post, count));
  PetscCall(ISRestoreIndices(ranks, &rank));
  PetscCall(ISDestroy(&ranks));
  PetscCall(PetscMalloc1(*count, cells));
  PetscCall(PetscSFGatherBegin(post, MPIU_INT, slab->part->cell, *cells));
  PetscCall(PetscSFGatherEnd(post, MPIU_INT, slab->part->cell, *cells));
  PetscCall(PetscSFDestroy(&post));
  PetscCall(PetscIntSortSemiOrdered(*count, *cells));
  return 0;
}

PetscErrorCode MeshReadSlab(const char *path, PetscInt first, PetscInt count, Mesh **mesh)
{
  PetscInt *cells;

  PetscCall(PetscMalloc1(count, &cells));
  for (PetscInt c = 0; c < count; c++) cells[c] = first + c;
  PetscCall(MeshReadCells(path, count, cells, mesh));
  PetscCall(PetscFree(cells));
  return 0;
}

PetscErrorCode MeshReadPart(MPI_Comm comm, const char *path, Mesh **mesh)
{
  PetscInt count = PETSC_DECIDE, end, *cells;
  PetscMPIInt size = 1;
  MeshExtent whole;
  Mesh *slab;

  if (comm != MPI_COMM_NULL) PetscCallMPI(MPI_Comm_size(comm, &size));
  if (size == 1) return MeshRead(path, mesh);
  PetscCall(MeshReadExtent(path, &whole));
  CheckInput(whole.ncells >= 8 * size, "a mesh of %d cells is too small for %d ranks; use fewer",
             whole.ncells, size);
  PetscCall(PetscSplitOwnership(comm, &count, &whole.ncells));
  PetscCallMPI(MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, comm));
  PetscCall(MeshReadSlab(path, end - count, count, &slab));
  PetscCall(MeshConnectPart(comm, path, slab));
  PetscCall(ChooseCells(slab, &count, &cells));
  PetscCall(MeshDestroy(&slab));
  PetscCall(MeshReadCells(path, count, cells, mesh));
  PetscCall(PetscFree(cells));
  PetscCall(MeshConnectPart(comm, path, *mesh));
  return 0;
}

PetscErrorCode MeshReadLike(const Mesh *like, const char *path, Mesh **mesh)
{
  const MeshExtent wanted = MeshWhole(like);
  MeshExtent found;

  PetscCall(MeshReadExtent(path, &found));
  CheckInput(found.ncells == wanted.ncells && found.nnodes == wanted.nnodes,
             "%s has %d cells and %d nodes, and the mesh %d and %d; give a file made from that mesh", path,
             found.ncells, found.nnodes, wanted.ncells, wanted.nnodes);
  PetscCall(like->part ? MeshReadCells(path, like->ncells, like->part->cell, mesh) : MeshRead(path, mesh));
  double alike = (*mesh)->nnodes == like->nnodes && (*mesh)->nboundary == like->nboundary &&
                 (*mesh)->nrows == like->nrows;

  PetscCall(MeshReduce(like, MPI_MIN, 1, &alike));
  CheckInput(alike > 0, "%s has other rows or cells than the mesh; give a file made from that mesh", path);
  if (like->part) PetscCall(MeshConnectPart(like->part->comm, path, *mesh));
  return 0;
}
