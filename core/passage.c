#include "core/passage.h"

static PetscInt FaceCount(const Mesh *mesh, PatchKind kind)
{
  PetscInt count = 0;

  for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++)
    if (p->kind == kind) count += p->count;
  return count;
}

bool MeshIsPassage(const Mesh *mesh)
{
  const PetscInt nspan = FaceCount(mesh, PATCH_INLET), nalong = FaceCount(mesh, PATCH_SHROUD);

  return mesh->nrows == 1 && !FaceCount(mesh, PATCH_BLADE) && nalong > 0 &&
         nspan == mesh->row->bands[ROW_INLET].count && nspan == FaceCount(mesh, PATCH_OUTLET) &&
         FaceCount(mesh, PATCH_PERIODIC_LOW) == (PetscInt64)nalong * nspan;
}

bool MeshIsDuct(const Mesh *mesh)
{
  return !mesh->annular && MeshIsPassage(mesh) && mesh->row->bands[ROW_INLET].count == 1;
}

double PassageInletWidth(const Mesh *mesh)
{
  double width = 0;

  FOR_FACES (f, mesh, 0, PATCH_INLET) {
    const double radius = mesh->annular ? MeshCylindrical(mesh, MeshFaceCentre(mesh, f)).radius : 1;

    width += PointNorm(MeshFaceArea(mesh, f)) / (radius * mesh->row->pitch);
  }
  return width;
}

/* The faces of the low side that meet at a node. */
typedef struct {
  int count;
  PetscInt face[4];
  bool on_inlet, on_shroud;
} Fan;

static PetscErrorCode FansCreate(Pool *pool, const Mesh *mesh, Fan **fans)
{
  PetscCall(PoolNew(pool, mesh->nnodes, fans));
  for (int k = 0; k < 4; k++) {
    FOR_FACES (f, mesh, 0, PATCH_INLET) (*fans)[mesh->face[f].node[k]].on_inlet = true;
    FOR_FACES (f, mesh, 0, PATCH_SHROUD) (*fans)[mesh->face[f].node[k]].on_shroud = true;
    FOR_FACES (f, mesh, 0, PATCH_PERIODIC_LOW) {
      Fan *fan = &(*fans)[mesh->face[f].node[k]];

      if (fan->count < 4) fan->face[fan->count++] = f;
    }
  }
  return 0;
}

/* Finds the face in which b comes `turn` places after a, and gives the nodes that face those two. */
static bool Cross(const Mesh *mesh, const Fan fans[], PetscInt a, PetscInt b, int turn, PetscInt *beyond_a,
                  PetscInt *beyond_b)
{
  for (int i = 0; i < 4 * fans[a].count; i++) {
    const PetscInt *node = mesh->face[fans[a].face[i / 4]].node;

    if (node[i % 4] != a || node[(i + turn) % 4] != b) continue;
    *beyond_a = node[(i + 4 - turn) % 4], *beyond_b = node[(i + 2) % 4];
    return true;
  }
  return false;
}

/* From the corner of hub and inlet up the first column, and then column by column to the outlet. */
static bool Walk(const Fan fans[], PetscInt corner, PassageGrid *g)
{
  const PetscInt *first = g->mesh->face[fans[corner].face[0]].node, step = g->nspan + 1;
  int k = 0;
  bool found = true;

  while (first[k] != corner) k++;
  const int up = fans[first[(k + 1) % 4]].on_inlet ? 1 : 3;

  g->node[0] = corner, g->node[step] = first[(k + 4 - up) % 4];
  for (PetscInt *n = g->node; n < g->node + g->nspan && found; n++)
    found = Cross(g->mesh, fans, n[0], n[step], 4 - up, &n[1], &n[step + 1]);
  for (PetscInt i = 1; i < g->nalong; i++)
    for (PetscInt j = 0, *n = &g->node[(size_t)i * step]; j < g->nspan && found; j++, n++)
      found = Cross(g->mesh, fans, n[0], n[1], up, &n[step], &n[step + 1]);
  return found;
}

PetscErrorCode PassageGridCreate(Pool *pool, const Mesh *mesh, PassageGrid *g)
{
  PetscInt corner = 0;
  Fan *fans;

  *g = (PassageGrid){mesh, FaceCount(mesh, PATCH_SHROUD), .nspan = FaceCount(mesh, PATCH_INLET)};
  const PetscInt count = (g->nalong + 1) * (g->nspan + 1);

  PetscCall(PoolNew(pool, count, &g->node));
  PetscCall(PoolNew(pool, mesh->nnodes, &g->line));
  PetscCall(FansCreate(pool, mesh, &fans));
  while (corner < mesh->nnodes &&
         !(fans[corner].count == 1 && fans[corner].on_inlet && !fans[corner].on_shroud))
    corner++;
  CheckInput(
      corner < mesh->nnodes && Walk(fans, corner, g),
      "row %s is one cell wide, but not one block from inlet to outlet; mesh it with `channel.passage`",
      mesh->row->name);
  for (PetscInt i = 0; i < count; i++) g->line[g->node[i]] = i / (g->nspan + 1);
  return 0;
}

Point PassagePlace(const PassageGrid *g, PetscInt line, PetscInt level)
{
  const Cylindrical c = MeshCylindrical(g->mesh, g->mesh->x[PassageNode(g, line, level)]);

  return (Point){c.axial, c.radius, 0};
}

Point PassageAcross(const PassageGrid *g, PetscInt line)
{
  return PointSub(PassagePlace(g, line, g->nspan), PassagePlace(g, line, 0));
}

double PassageHeight(const PassageGrid *g, PetscInt line, PetscInt level)
{
  const Point across = PassageAcross(g, line);

  return PointDot(PointSub(PassagePlace(g, line, level), PassagePlace(g, line, 0)), across) /
         PointDot(across, across);
}

PetscInt PassageColumn(const PassageGrid *g, PetscInt face)
{
  const PetscInt *node = g->mesh->face[face].node;

  return PetscMin(g->line[node[0]], g->line[node[2]]);
}
