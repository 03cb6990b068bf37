#include "core/wallframe.h"
#include "core/passage.h"

enum { KNOTS = 24 };

/* A hub or shroud in the meridional plane, as means about knots along the line from its one end to the other.
   The faces' own normals would jitter by more than the thinnest cells can bear. */
typedef struct {
  Point start, line;
  Point place[KNOTS + 1], normal[KNOTS + 1]; /* the normal points from hub to shroud */
  bool present;
} Endwall;

Point LocalFromCartesian(const Mesh *mesh, Point x, Point v)
{
  const Cylindrical c = MeshCylindrical(mesh, x);

  return (Point){PointDot(v, mesh->axis), PointDot(v, c.e_radial), PointDot(v, c.e_theta)};
}

Point LocalToCartesian(const Mesh *mesh, Point x, Point local)
{
  const Cylindrical c = MeshCylindrical(mesh, x);

  return PointAddScaled(PointAddScaled(PointScale(local.x, mesh->axis), local.y, c.e_radial), local.z,
                        c.e_theta);
}

static double Progress(const Endwall *wall, Point meridional)
{
  return PointDot(PointSub(meridional, wall->start), wall->line) / PointDot(wall->line, wall->line);
}

static Point AtProgress(const Point knots[], double progress)
{
  const double place = PetscClipInterval(progress, 0, 1) * KNOTS;
  const int k = PetscMin((int)place, KNOTS - 1);

  return PointBlend(place - k, knots[k], knots[k + 1]);
}

/* A cascade's plane of symmetry across the span guides its nodes as a hub or a shroud would. */
static PatchKind KindOf(const Mesh *mesh, const MeshPatch *patch, PetscInt face)
{
  if (patch->kind != PATCH_SYMMETRY || mesh->annular) return patch->kind;
  const double up = PointUnit(MeshFaceArea(mesh, face)).z;

  return fabs(up) < 1 - 1e-9 ? PATCH_SYMMETRY : up < 0 ? PATCH_HUB : PATCH_SHROUD;
}

/* The mean place of the row's nodes on the patches of both kinds; NaN if there are none. */
static Point Meeting(const Mesh *mesh, const MeshRow *row, const unsigned marks[], PatchKind one,
                     PatchKind other)
{
  Point sum = {0};
  double count = 0;

  for (PetscInt i = row->first_node; i < row->first_node + row->nnodes; i++)
    if (marks[i] >> one & marks[i] >> other & 1)
      sum = PointAdd(sum, MeshMeridional(mesh, mesh->x[i])), count++;
  return PointScale(1 / count, sum);
}

static Endwall EndwallOf(const Mesh *mesh, PetscInt row, const unsigned marks[], PatchKind kind)
{
  Endwall w = {.start = Meeting(mesh, &mesh->row[row], marks, kind, PATCH_INLET)};
  double total[KNOTS + 1] = {0};

  w.line = PointSub(Meeting(mesh, &mesh->row[row], marks, kind, PATCH_OUTLET), w.start);
  w.present = PointNorm(w.line) > 0;
  for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++)
    for (PetscInt f = p->first; f < p->first + p->count && p->row == row && w.present; f++) {
      if (KindOf(mesh, p, f) != kind) continue;
      const Point centre = MeshFaceCentre(mesh, f),
                  area = LocalFromCartesian(mesh, centre, MeshFaceArea(mesh, f)),
                  at = MeshMeridional(mesh, centre);

      for (int k = 0; k <= KNOTS; k++) {
        const double weight = pow(1 + pow(KNOTS * Progress(&w, at) - k, 2), -4);

        total[k] += weight * PointNorm(area);
        w.place[k] = PointAddScaled(w.place[k], weight * PointNorm(area), at);
        w.normal[k] =
            PointAddScaled(w.normal[k], kind == PATCH_HUB ? -weight : weight, (Point){area.x, area.y, 0});
      }
    }
  for (int k = 0; k <= KNOTS && w.present; k++)
    w.place[k] = PointScale(1 / total[k], w.place[k]), w.normal[k] = PointUnit(w.normal[k]);
  return w;
}

static double Clearance(const Endwall *wall, Point x)
{
  const double progress = Progress(wall, x);

  return fabs(PointDot(PointSub(x, AtProgress(wall->place, progress)), AtProgress(wall->normal, progress)));
}

/* Without both walls, as in a 2D cascade, the span is radial. */
static void SetDirections(const Mesh *mesh, PetscInt row, const unsigned marks[], WallFrame frames[])
{
  const Endwall hub = EndwallOf(mesh, row, marks, PATCH_HUB),
                shroud = EndwallOf(mesh, row, marks, PATCH_SHROUD);
  const MeshRow *r = &mesh->row[row];
  const double inlet = Meeting(mesh, r, marks, PATCH_INLET, PATCH_INLET).x,
               outlet = Meeting(mesh, r, marks, PATCH_OUTLET, PATCH_OUTLET).x;

  for (PetscInt i = r->first_node; i < r->first_node + r->nnodes; i++) {
    const Point x = MeshMeridional(mesh, mesh->x[i]);
    WallFrame *f = &frames[i];

    *f = (WallFrame){marks[i] & ~(unsigned)(ON_BLADE | 1 << PATCH_SYMMETRY),
                     {0, 1, 0},
                     0.5,
                     .progress = (x.x - inlet) / (outlet - inlet)};
    if (!hub.present || !shroud.present) continue;
    const double low = Progress(&hub, x), high = Progress(&shroud, x);

    f->height = Clearance(&hub, x) / (Clearance(&hub, x) + Clearance(&shroud, x));
    f->span = PointUnit(PointBlend(f->height, AtProgress(hub.normal, low), AtProgress(shroud.normal, high)));
    f->progress = low + f->height * (high - low);
  }
}

/* A passage may turn back on itself, so it has no line from end to end. Its own lines serve instead. */
static PetscErrorCode SetPassageDirections(Pool *pool, const Mesh *mesh, WallFrame frames[])
{
  PassageGrid grid;
  double *length;

  PetscCall(PassageGridCreate(pool, mesh, &grid));
  PetscCall(PoolNew(pool, grid.nalong + 1, &length));
  for (PetscInt i = 0; i < grid.nalong; i++)
    length[i + 1] = length[i] + PointDistance(PassagePlace(&grid, i, 0), PassagePlace(&grid, i + 1, 0)) +
                    PointDistance(PassagePlace(&grid, i, grid.nspan), PassagePlace(&grid, i + 1, grid.nspan));
  for (PetscInt i = 0; i <= grid.nalong; i++)
    for (PetscInt j = 0; j <= grid.nspan; j++) {
      WallFrame *f = &frames[PassageNode(&grid, i, j)];

      f->span = PointUnit(PassageAcross(&grid, i));
      f->height = PassageHeight(&grid, i, j);
      f->progress = length[i] / length[grid.nalong];
    }
  return 0;
}

bool WallFaceIsSide(const Mesh *mesh, const WallFrame frames[], PetscInt face)
{
  const PetscInt node = mesh->face[face].node[0];

  return fabs(PointDot(LocalFromCartesian(mesh, mesh->x[node], PointUnit(MeshFaceArea(mesh, face))),
                       frames[node].span)) < 0.95;
}

static void AddFace(const Mesh *mesh, PatchKind kind, PetscInt face, WallFrame frames[])
{
  const PetscInt *node = mesh->face[face].node;
  const int count = 4 - (node[2] == node[3]);
  const Point share = PointScale(-1.0 / count, MeshFaceArea(mesh, face));

  if (kind == PATCH_BLADE && !WallFaceIsSide(mesh, frames, face)) return;
  for (int k = 0; k < count; k++) {
    WallFrame *f = &frames[MeshOwnNode(mesh, node[k])];

    f->marks |= 1U << kind;
    if (kind == PATCH_BLADE) f->side = PointAdd(f->side, LocalFromCartesian(mesh, mesh->x[node[k]], share));
    if (1U << kind & ON_ENDWALL) f->endwall += PointNorm(share);
    if (1U << kind & ON_OPENING) f->opening += PointNorm(share);
  }
}

PetscErrorCode WallFramesCreate(Pool *pool, const Mesh *mesh, WallFrame **frames)
{
  unsigned *marks;

  PetscCall(PoolNew(pool, mesh->nnodes, frames));
  PetscCall(MeshMarkNodes(mesh, &marks));
  for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++)
    for (PetscInt f = p->first; f < p->first + p->count && p->kind == PATCH_SYMMETRY; f++)
      for (int k = 0; k < 4; k++) marks[mesh->face[f].node[k]] |= 1U << KindOf(mesh, p, f);
  for (PetscInt r = 0; r < mesh->nrows; r++) SetDirections(mesh, r, marks, *frames);
  PetscCall(PetscFree(marks));
  if (MeshIsPassage(mesh)) PetscCall(SetPassageDirections(pool, mesh, *frames));
  for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++)
    for (PetscInt f = p->first; f < p->first + p->count; f++) AddFace(mesh, KindOf(mesh, p, f), f, *frames);
  for (PetscInt i = 0; i < mesh->nnodes; i++)
    if (mesh->twin[i] >= 0) (*frames)[i] = (*frames)[mesh->twin[i]];
  return 0;
}

Point WallFrameSideways(const WallFrame *f)
{
  const Point normal = PointUnit(f->side);

  return PointAddScaled(normal, -PointDot(normal, f->span), f->span);
}
