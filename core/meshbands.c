/* The spanwise bands of the rows' inlets and outlets. They follow the faces' own layers where there are such.
 */
#include "core/meshbuild.h"

typedef struct {
  PetscInt face;
  double low, high; /* its extent along the span */
} Strip;

static int StripCompare(const void *first, const void *second)
{
  const Strip *a = first, *b = second;
  const double difference = a->low + a->high - b->low - b->high;

  return difference != 0 ? (difference > 0) - (difference < 0) : a->face - b->face;
}

static Point Meridional(const Mesh *mesh, PetscInt node)
{

  return MeshMeridional(mesh, mesh->x[node]);
}

static PetscInt FarthestNode(const Mesh *mesh, PetscInt count, const Strip strip[], PetscInt from)
{
  const Point origin = Meridional(mesh, from);
  double most = 0;

  for (PetscInt i = 0; i < 4 * count; i++) {
    const PetscInt node = mesh->face[strip[i / 4].face].node[i % 4];
    const double distance = PointDistance(Meridional(mesh, node), origin);

    if (distance > most) most = distance, from = node;
  }
  return from;
}

/* The span runs from the end on the hub, or, if the walls do not tell, from the smaller radius. */
static void MeasureStrips(const Mesh *mesh, const unsigned marks[], PetscInt count, Strip strip[])
{
  const PetscInt a = FarthestNode(mesh, count, strip, mesh->face[strip[0].face].node[0]),
                 b = FarthestNode(mesh, count, strip, a);
  const int hub_at_b = (int)(marks[b] >> PATCH_HUB & 1) - (int)(marks[a] >> PATCH_HUB & 1);
  const bool swap = hub_at_b ? hub_at_b > 0 : Meridional(mesh, b).y < Meridional(mesh, a).y;
  const Point hub = Meridional(mesh, swap ? b : a), line = PointSub(Meridional(mesh, swap ? a : b), hub);

  for (Strip *s = strip; s < strip + count; s++)
    for (int k = 0; k < 4; k++) {
      const double span =
          PointDot(PointSub(Meridional(mesh, mesh->face[s->face].node[k]), hub), line) / PointDot(line, line);

      s->low = fmin(s->low, span), s->high = fmax(s->high, span);
    }
  qsort(strip, count, sizeof *strip, StripCompare);
}

PetscErrorCode MeshBandsAllocate(MeshBands *bands, PetscInt count)
{
  bands->count = count;
  PetscCall(PetscCalloc2(count + 1, &bands->span, count + 1, &bands->share));
  return 0;
}

/* A band takes the faces whose middles lie below the top of its first. */
static PetscErrorCode GroupStrips(Mesh *mesh, PetscInt count, const Strip strip[], MeshBands *bands)
{
  PetscInt band = -1;
  double top = -INFINITY;

  for (const Strip *s = strip; s < strip + count; s++) {
    if (0.5 * (s->low + s->high) > top) top = s->high, band++;
    mesh->face[s->face].band = band;
  }
  PetscCall(MeshBandsAllocate(bands, band + 1));
  for (const Strip *s = strip + count; s-- > strip;) {
    bands->span[mesh->face[s->face].band + 1] = s->high;
    bands->share[mesh->face[s->face].band + 1] += PointNorm(MeshFaceArea(mesh, s->face));
  }
  for (band = 0; band < bands->count; band++) bands->share[band + 1] += bands->share[band];
  for (band = 1; band <= bands->count; band++) bands->share[band] /= bands->share[bands->count];
  bands->span[bands->count] = 1;
  return 0;
}

PetscErrorCode MeshFindBands(Mesh *mesh)
{
  unsigned *marks;
  Strip *strip;

  PetscCall(MeshMarkNodes(mesh, &marks));
  PetscCall(PetscMalloc1(mesh->nboundary, &strip));
  for (PetscInt r = 0; r < mesh->nrows; r++)
    for (RowEnd end = ROW_INLET; end <= ROW_OUTLET; end++) {
      const PatchKind kind = end == ROW_INLET ? PATCH_INLET : PATCH_OUTLET;
      PetscInt count = 0;

      for (const MeshPatch *p = mesh->patch; p < mesh->patch + mesh->npatches; p++)
        for (PetscInt f = 0; f < p->count && p->row == r && p->kind == kind; f++)
          strip[count++] = (Strip){p->first + f, INFINITY, -INFINITY};
      CheckInput(count, "row %s has no %s; give it one", mesh->row[r].name, MeshPatchKindName(kind));
      MeasureStrips(mesh, marks, count, strip);
      PetscCall(GroupStrips(mesh, count, strip, &mesh->row[r].bands[end]));
    }
  PetscCall(PetscFree(strip));
  PetscCall(PetscFree(marks));
  return 0;
}
