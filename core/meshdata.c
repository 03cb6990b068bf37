#include "core/meshbuild.h"

/* The link that holds the field, or the empty one at the list's end. */
static MeshField **FieldLink(const Mesh *mesh, const char *set, const char *name)
{
  MeshField **link = &mesh->data->fields;

  while (*link && (strcmp((*link)->set, set) != 0 || strcmp((*link)->name, name) != 0)) link = &(*link)->next;
  return link;
}

static MeshNote **NoteLink(const Mesh *mesh, const char *name)
{
  MeshNote **link = &mesh->data->notes;

  while (*link && strcmp((*link)->name, name) != 0) link = &(*link)->next;
  return link;
}

PetscErrorCode MeshAddField(Mesh *mesh, const char *set, MeshLocation location, const char *name,
                            double **values)
{
  MeshField **link = FieldLink(mesh, set, name);

  if (!*link) PetscCall(PetscNew(link));
  PetscCall(PetscStrncpy((*link)->set, set, MESH_NAME_SIZE));
  PetscCall(PetscStrncpy((*link)->name, name, MESH_NAME_SIZE));
  (*link)->location = location;
  PetscCall(PetscFree((*link)->values));
  PetscCall(PetscCalloc1(location == AT_NODES   ? mesh->nnodes
                         : location == AT_CELLS ? mesh->ncells
                                                : mesh->nboundary,
                         &(*link)->values));
  *values = (*link)->values;
  return 0;
}

MeshField *MeshFieldNamed(const Mesh *mesh, const char *set, const char *name)
{
  return *FieldLink(mesh, set, name);
}

const double *MeshFindField(const Mesh *mesh, const char *set, const char *name)
{
  const MeshField *field = *FieldLink(mesh, set, name);

  return field ? field->values : NULL;
}

const double *MeshFindFieldAt(const Mesh *mesh, const char *set, MeshLocation location, const char *name)
{
  const MeshField *field = *FieldLink(mesh, set, name);

  return field && field->location == location ? field->values : NULL;
}

SetName SetNumbered(const char *stem, int number)
{
  SetName name;

  (void)snprintf(name.text, sizeof name.text, "%s%d", stem, number);
  return name;
}

PetscErrorCode MeshAddNodeVectors(Mesh *mesh, const char *set, const char *name, const Point values[])
{
  char component[MESH_NAME_SIZE];
  double *v[3];

  for (int k = 0; k < 3; k++) {
    (void)snprintf(component, sizeof component, "%s%c", name, "XYZ"[k]);
    PetscCall(MeshAddField(mesh, set, AT_NODES, component, &v[k]));
  }
  for (PetscInt i = 0; i < mesh->nnodes; i++)
    v[0][i] = values[i].x, v[1][i] = values[i].y, v[2][i] = values[i].z;
  return 0;
}

PetscErrorCode MeshGetNodeVectors(const Mesh *mesh, const char *path, const char *set, const char *name,
                                  Point values[])
{
  char component[MESH_NAME_SIZE];
  const double *v[3];

  for (int k = 0; k < 3; k++) {
    (void)snprintf(component, sizeof component, "%s%c", name, "XYZ"[k]);
    v[k] = MeshFindFieldAt(mesh, set, AT_NODES, component);
    CheckInput(v[k], "%s has no field %s/%s at its nodes; give a file that has", path, set, component);
  }
  for (PetscInt i = 0; i < mesh->nnodes; i++) {
    values[i] = (Point){v[0][i], v[1][i], v[2][i]};
    CheckInput(isfinite(PointNorm(values[i])), "%s: %s/%s is not finite at node %d; make the file again",
               path, set, name, MeshNodeNumber(mesh, i) + 1);
  }
  return 0;
}

PetscErrorCode MeshSetNote(Mesh *mesh, const char *name, const char *text)
{
  MeshNote **link = NoteLink(mesh, name);

  if (!*link) PetscCall(PetscNew(link));
  PetscCall(PetscStrncpy((*link)->name, name, MESH_NAME_SIZE));
  PetscCall(PetscFree((*link)->text));
  PetscCall(PetscStrallocpy(text, &(*link)->text));
  return 0;
}

const char *MeshFindNote(const Mesh *mesh, const char *name)
{
  const MeshNote *note = *NoteLink(mesh, name);

  return note ? note->text : NULL;
}

PetscErrorCode MeshClearData(Mesh *mesh)
{
  for (MeshField *field; (field = mesh->data->fields);) {
    mesh->data->fields = field->next;
    PetscCall(PetscFree(field->values));
    PetscCall(PetscFree(field));
  }
  for (MeshNote *note; (note = mesh->data->notes);) {
    mesh->data->notes = note->next;
    PetscCall(PetscFree(note->text));
    PetscCall(PetscFree(note));
  }
  return 0;
}
