#include "core/quality.h"
#include "core/files.h"
#include "core/meshpart.h"

/* The least, over the corners with three edges, of their volume when the edges have unit length: 1 in a
 * brick. */
static double ScaledJacobian(const Mesh *mesh, const MeshCell *cell)
{
  double least = 1;

  for (int k = 0; k < MeshCellCorners(cell); k++) {
    Point e[3];

    for (int j = 0; j < 3; j++)
      e[j] = PointUnit(PointSub(mesh->x[cell->node[MeshCornerEnds(cell, k)[j]]], mesh->x[cell->node[k]]));
    const double volume = PointDot(PointCross(e[0], e[1]), e[2]);

    least = isnan(volume) ? -1 : fmin(least, volume);
  }
  return least;
}

PetscErrorCode MeshCheckCells(const Mesh *mesh, const char *mend)
{
  char place[MESH_PLACE_SIZE];
  double *volume, least = INFINITY, count = 0;
  struct {
    Point x;
    double row;
  } worst = {0};

  PetscCall(PetscMalloc1(mesh->ncells, &volume));
  PetscCall(MeshCellGeometry(mesh, volume, NULL));
  for (PetscInt c = 0; c < mesh->ncells; c++) {
    const double jacobian = volume[c] > 0 ? ScaledJacobian(mesh, &mesh->cell[c]) : -1;

    count += jacobian <= 0;
    if (jacobian < least)
      least = jacobian, worst.x = mesh->x[mesh->cell[c].node[0]], worst.row = MeshRowOfCell(mesh, c);
  }
  PetscCall(PetscFree(volume));
  PetscCall(MeshReduce(mesh, MPI_SUM, 1, &count));
  PetscCall(MeshChooseLeast(mesh, least, 4, (double *)&worst));
  MeshDescribePlace(mesh, (PetscInt)worst.row, worst.x, place);
  CheckResult(count == 0, "%.0f %s inverted, the worst at %s; %s", count,
              count == 1 ? "cell is" : "cells are", place, mend);
  return 0;
}

typedef struct {
  double jacobian;                     /* the least */
  double skew, growth;                 /* the most */
  double skews, nfaces, walls, nwalls; /* sums */
} Quality;

typedef struct {
  Point centre;
  double volume;
} Body;

/* `share` is a half where another rank counts the face too. */
static void MeasureFace(const Mesh *mesh, PetscInt face, Body left, Body right, double share, Quality rows[])
{
  const MeshFace *f = &mesh->face[face];
  const PetscInt row = MeshRowOfCell(mesh, f->left);
  const Point line = PointSub(MeshImagePoint(mesh, row, f->image, right.centre), left.centre);
  const double skew =
      acos(fmin(1, PointDot(PointUnit(line), PointUnit(MeshFaceArea(mesh, face))))) * 180 / M_PI;
  Quality *q = &rows[row];

  q->skew = fmax(q->skew, skew);
  q->growth = fmax(q->growth, fmax(left.volume / right.volume, right.volume / left.volume));
  q->skews += share * skew, q->nfaces += share;
}

static PetscErrorCode MeasureFaces(const Mesh *mesh, Quality rows[])
{
  const PetscInt *cut, ncuts = MeshCuts(mesh, &cut);
  const MeshFace *face = mesh->face;
  double *volume;
  Point *centre;
  Body *across;

  PetscCall(PetscMalloc3(mesh->ncells, &volume, mesh->ncells, &centre, ncuts, &across));
  PetscCall(MeshCellGeometry(mesh, volume, centre));
#define BODY(cell) ((Body){centre[cell], volume[cell]})
  for (PetscInt f = 0; f < mesh->nfaces; f++)
    if (face[f].left >= 0 && face[f].right >= 0)
      MeasureFace(mesh, f, BODY(face[f].left), BODY(face[f].right), 1, rows);
  for (PetscInt i = 0; i < ncuts; i++) across[i] = BODY(face[cut[i]].left);
  PetscCall(MeshSwapCuts(mesh, 4, (double *)across));
  for (PetscInt i = 0; i < ncuts; i++)
    MeasureFace(mesh, cut[i], BODY(face[cut[i]].left), across[i], face[cut[i]].image ? 1 : 0.5, rows);
  PetscCall(PetscFree3(volume, centre, across));
  return 0;
}

static PetscErrorCode MeasureRows(const Mesh *mesh, Quality rows[])
{
  for (PetscInt row = 0; row < mesh->nrows; row++) {
    const MeshRow *r = &mesh->row[row];
    Quality *q = &rows[row];

    *q = (Quality){.jacobian = 1};
    for (PetscInt c = r->first_cell; c < r->first_cell + r->ncells; c++)
      q->jacobian = fmin(q->jacobian, ScaledJacobian(mesh, &mesh->cell[c]));
    for (PatchKind kind = 0; (int)kind < WALL_KINDS; kind++)
      FOR_FACES (f, mesh, row, kind)
        if (mesh->face[f].left >= 0) q->walls += mesh->foot[mesh->face[f].left][kind].distance, q->nwalls++;
  }
  PetscCall(MeasureFaces(mesh, rows));
  for (Quality *q = rows; q < rows + mesh->nrows; q++) {
    PetscCall(MeshReduce(mesh, MPI_MIN, 1, &q->jacobian));
    PetscCall(MeshReduce(mesh, MPI_MAX, 2, &q->skew));
    PetscCall(MeshReduce(mesh, MPI_SUM, 4, &q->skews));
  }
  return 0;
}

PetscErrorCode MeshReportQuality(const Mesh *mesh, bool print, const char *path)
{
  Quality quality[mesh->nrows];

  if (!print && !path) return 0;
  PetscCall(MeasureRows(mesh, quality));
  if (!MeshIsOnRoot(mesh)) return 0;
  json_t *rows = json_object(),
         *summary = json_pack("{si si so}", "format", 1, "cells", MeshWhole(mesh).ncells, "quality", rows);

  if (print)
    printf("%-16s %9s %14s %21s %12s %16s\n", "row", "cells", "least Jacobian", "skew: mean, most, deg",
           "volume ratio", "wall distance, m");
  for (PetscInt r = 0; r < mesh->nrows; r++) {
    const Quality q = quality[r];
    const PetscInt ncells = MeshWholeRow(mesh, r).ncells;
    const double mean_skew = q.skews / fmax(q.nfaces, 1), wall = q.walls / fmax(q.nwalls, 1);

    if (print)
      printf("%-16s %9d %14.3f %13.1f %7.1f %12.1f %16.2e\n", mesh->row[r].name, ncells, q.jacobian,
             mean_skew, q.skew, q.growth, wall);
    json_object_set_new(rows, mesh->row[r].name,
                        json_pack("{si sf sf sf sf sf}", "cells", ncells, "least_jacobian", q.jacobian,
                                  "mean_skew", mean_skew, "max_skew", q.skew, "max_volume_ratio", q.growth,
                                  "wall_distance", wall));
  }

  if (path) PetscCall(FileWriteJson(path, summary));
  json_decref(summary);
  return 0;
}
