#include "report/sheet.h"

static Vertex AtNode(PetscInt node)
{
  return (Vertex){.a = node, .b = node};
}

static PetscErrorCode AddLine(const Scene *s, Vertex from, Vertex to, Vertices *lines)
{
  ListAppend(&s->page->pool, lines, from);
  ListAppend(&s->page->pool, lines, to);
  return 0;
}

static PetscErrorCode AddTriangle(const Scene *s, Vertex a, Vertex b, Vertex c, Sheet *sheet)
{
  PetscCall(AddLine(s, a, b, &sheet->part[PART_TRIANGLES]));
  ListAppend(&s->page->pool, &sheet->part[PART_TRIANGLES], c);
  return 0;
}

/* Where the face's edges cross the span: at none, two or four. Each runs from below, so that every face that
   has the edge finds the same point. */
static int Crossings(const Scene *s, const MeshFace *face, double span, Vertex found[4])
{
  int count = 0;
  for (int k = 0; k < 4; k++) {
    const PetscInt i = face->node[k], j = face->node[(k + 1) % 4];
    if ((s->span[i] < span) == (s->span[j] < span)) continue;
    const PetscInt a = s->span[i] < span ? i : j, b = i + j - a;
    found[count++] = (Vertex){.a = a, b, (span - s->span[a]) / (s->span[b] - s->span[a])};
  }
  return count;
}

static bool IsSame(Vertex u, Vertex v)
{
  return u.a == v.a && u.b == v.b;
}

/* A cell's cut is a fan from the first point found on it to the cuts of its faces, whatever its shape. */
static PetscErrorCode AddToFan(const Scene *s, Vertex *apex, const Vertex line[2], Sheet *sheet)
{
  if (apex->a == apex->b) *apex = line[0];
  if (!IsSame(*apex, line[0]) && !IsSame(*apex, line[1]))
    PetscCall(AddTriangle(s, *apex, line[0], line[1], sheet));
  return 0;
}

static bool IsWall(const Mesh *mesh, PetscInt face)
{
  for (const MeshPatch *p = mesh->patch; face < mesh->nboundary && p < mesh->patch + mesh->npatches; p++)
    if (face < p->first + p->count) return (int)p->kind < WALL_KINDS;
  return false;
}

PetscErrorCode SheetAddCut(const Scene *s, PetscInt row, double span, Sheet *sheet)
{
  const Mesh *mesh = s->mesh;
  const PetscInt first = mesh->row[row].first_cell, ncells = mesh->row[row].ncells;
  Vertex *apex, found[4];
  PetscCall(PetscCalloc1(ncells, &apex));
  for (PetscInt f = 0; f < mesh->nfaces; f++) {
    const MeshFace *face = &mesh->face[f];
    if (face->left < first || face->left >= first + ncells) continue;
    for (int k = 0, count = Crossings(s, face, span, found); k + 1 < count; k += 2) {
      PetscCall(
          AddLine(s, found[k], found[k + 1], &sheet->part[IsWall(mesh, f) ? PART_OUTLINE : PART_EDGES]));
      PetscCall(AddToFan(s, &apex[face->left - first], found + k, sheet));
      if (f >= mesh->nboundary) PetscCall(AddToFan(s, &apex[face->right - first], found + k, sheet));
    }
  }
  PetscCall(PetscFree(apex));
  return 0;
}

PetscErrorCode SheetAddFace(const Scene *s, PetscInt face, SheetPart part, Sheet *sheet)
{
  const PetscInt *node = s->mesh->face[face].node;
  const int count = 4 - (node[2] == node[3]);
  for (int k = 2; k < count && part == PART_TRIANGLES; k++)
    PetscCall(AddTriangle(s, AtNode(node[0]), AtNode(node[k - 1]), AtNode(node[k]), sheet));
  for (int k = 0; k < count && part != PART_TRIANGLES; k++) {
    const PetscInt i = node[k], j = node[(k + 1) % count];
    PetscCall(AddLine(s, AtNode(PetscMin(i, j)), AtNode(PetscMax(i, j)), &sheet->part[part]));
  }
  return 0;
}

static int ByEnds(const void *first, const void *second)
{
  const Vertex *u = first, *v = second;
  return u[0].a != v[0].a ? u[0].a - v[0].a : u[1].a - v[1].a;
}

PetscErrorCode SheetAddRim(const Scene *s, unsigned marks, Sheet *sheet)
{
  Vertex *edge = sheet->part[PART_EDGES].item;
  const PetscInt count = sheet->part[PART_EDGES].count;
  if (count) qsort(edge, (size_t)count / 2, 2 * sizeof *edge, ByEnds);
  for (PetscInt e = 0; e < count; e += 2) {
    const bool shared =
        (e > 0 && !ByEnds(edge + e, edge + e - 2)) || (e + 2 < count && !ByEnds(edge + e, edge + e + 2));
    if (!shared && s->marks[edge[e].a] & s->marks[edge[e + 1].a] & marks)
      PetscCall(AddLine(s, edge[e], edge[e + 1], &sheet->part[PART_OUTLINE]));
  }
  return 0;
}

PetscErrorCode SheetTrace(const Scene *s, PetscInt row, const Sheet *sheet, Trace *trace)
{
  const Vertices *vertices = &sheet->part[PART_TRIANGLES];
  const int stride = 1 + 6 * (vertices->count / 20000); /* never in step with a triangle's corners */
  Point *points, start = SceneCentre(s, row, PATCH_INLET);
  int count = 0;
  FOR_VERTICES (v, *vertices)
    if (s->marks[v->a] & s->marks[v->b] & 1U << PATCH_INLET) start = VertexPlace(v, s);
  PetscCall(PetscMalloc1(vertices->count / stride + 1, &points));
  for (int i = 0; i < vertices->count; i += stride) points[count++] = VertexPlace(&vertices->item[i], s);
  TraceFit(count, points, isnan(start.x) ? (Point){-1e3, 0, 0} : start, trace);
  PetscCall(PetscFree(points));
  return 0;
}
