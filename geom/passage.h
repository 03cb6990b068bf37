/* Meshes a case without blades, one cell wide (core/passage.h): a `channel.passage`, or a `duct`. */
#pragma once
#include "core/case.h"
#include "core/mesh.h"
#include "core/pool.h"

static inline bool CaseIsPassage(const CaseNode *root)
{
  return CaseFind(root, "duct") || CaseFind(root, "channel.passage");
}

PetscErrorCode PassageMesh(const CaseNode *root, Mesh **mesh);

/* What such a mesh is made from: straight lines from hub to shroud, all divided alike. Points are meridional
   (geom/channel.h). */
typedef struct {
  int nalong, nspan;   /* cells */
  Point *hub, *shroud; /* [nalong + 1] */
  double *level;       /* [nspan + 1] from 0 to 1 */
  int blades, axis;    /* of a wedge; 0 for a plane passage */
  double pitch;
  bool pipe; /* the hub is the axis */
} Ladder;

/* 1, 2 or 4 times the coarse level's cells each way. */
static inline int PassageRefinement(const CaseNode *root)
{
  return CaseIs(root, "mesh.level", "fine") ? 4 : 1 + CaseIs(root, "mesh.level", "medium");
}

/* Each fills a ladder whose `nalong` is set, and that has room for its walls. */
PetscErrorCode LadderFromDuct(Pool *pool, const CaseNode *root, Ladder *ladder);
PetscErrorCode LadderFromChannel(Pool *pool, const CaseNode *root, Ladder *ladder);
