#include "geom/envelope.h"
#include "core/functions.h"
#include "core/passage.h"

PetscErrorCode EnvelopeCreate(Pool *pool, const Mesh *mesh, const WallFrame frames[], int row, Envelope *e)
{
  const PetscInt first = row == WHOLE_MACHINE ? 0 : mesh->row[row].first_node,
                 count = row == WHOLE_MACHINE ? mesh->nnodes : mesh->row[row].nnodes;

  *e = (Envelope){mesh, .softness = 0.005 * MeshDesignLength(mesh)};
  PetscCall(PoolNew(pool, count, &e->node));
  for (PetscInt i = first; i < first + count; i++)
    if (frames[i].marks & ON_ENDWALL && mesh->twin[i] < 0) e->node[e->count++] = i;
  return 0;
}

static double NodeReach(const Envelope *e, PetscInt node, Point direction, const Point wall[])
{
  const Cylindrical c = MeshCylindrical(e->mesh, PointAdd(e->mesh->x[node], wall[node]));

  return direction.x * c.axial + direction.y * c.radius;
}

double EnvelopeReach(const Envelope *e, Point direction, const Point wall[], Point dIdWall[])
{
  const PetscInt *end = e->node + e->count;
  double most = -INFINITY, sum = 0;

  for (const PetscInt *n = e->node; n < end; n++) most = fmax(most, NodeReach(e, *n, direction, wall));
  for (const PetscInt *n = e->node; n < end; n++)
    sum += exp((NodeReach(e, *n, direction, wall) - most) / e->softness);
  for (const PetscInt *n = e->node; n < end && dIdWall; n++)
    dIdWall[*n] =
        PointAddScaled(dIdWall[*n], exp((NodeReach(e, *n, direction, wall) - most) / e->softness) / sum,
                       LocalToCartesian(e->mesh, PointAdd(e->mesh->x[*n], wall[*n]), direction));
  return most + e->softness * log(sum);
}
