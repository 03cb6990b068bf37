#include "flow/inlettable.h"
#include "core/spelling.h"

const InletKey inlet_keys[COLUMNS] = {
    {"total_pressure", 0, INFINITY, 1 << VELOCITY},
    {"total_temperature", 0, INFINITY, 1 << TOTAL_ENTHALPY},
    {"total_enthalpy", 0, INFINITY, 1 << TOTAL_TEMPERATURE},
    {"swirl_angle", -90, 90, 1 << TANGENTIAL_VELOCITY | 1 << RADIAL | 1 << TANGENTIAL | 1 << AXIAL},
    {"tangential_velocity", -INFINITY, INFINITY, 1 << SWIRL_ANGLE | 1 << TANGENTIAL | 1 << MACH},
    {"pitch_angle", -90, 90, 1 << RADIAL | 1 << TANGENTIAL | 1 << AXIAL},
    {"direction.radial", -INFINITY, INFINITY, 1 << SWIRL_ANGLE | 1 << PITCH_ANGLE},
    {"direction.tangential", -INFINITY, INFINITY,
     1 << SWIRL_ANGLE | 1 << PITCH_ANGLE | 1 << TANGENTIAL_VELOCITY},
    {"direction.axial", -INFINITY, INFINITY, 1 << SWIRL_ANGLE | 1 << PITCH_ANGLE},
    {"mach", 1, INFINITY, 1 << TANGENTIAL_VELOCITY},
    {"velocity", 0, INFINITY, 1 << TOTAL_PRESSURE},
    {"turbulence_intensity", 0, INFINITY, 0},
    {"viscosity_ratio", 0, INFINITY, 0},
    {"x", -INFINITY, INFINITY, 0},
    {"y", -INFINITY, INFINITY, 0},
    {"z", -INFINITY, INFINITY, 0}};

static PetscErrorCode TableReadHeading(InletTable *t)
{
  const char *path = t->file.path, *text = t->file.heading, *const gaps = " \t,;\"";
  int count = 0;

  memset(t->column, -1, sizeof t->column);
  for (; *(text += strspn(text, gaps)); text += strcspn(text, gaps), count++) {
    char word[64];
    int k = 0;

    (void)snprintf(word, sizeof word, "%.*s", (int)strcspn(text, gaps), text);
    Spelling spelling = SpellingStart(word);

    for (; k < COLUMNS && strcasecmp(word, inlet_keys[k].name) != 0; k++)
      SpellingOffer(&spelling, inlet_keys[k].name);
    CheckInput(k < COLUMNS, "%s: unknown column '%s'; the nearest is '%s'", path, word, spelling.nearest);
    CheckInput(t->column[k] < 0, "%s: two columns are named %s; remove one", path, word);
    t->column[k] = count;
  }
  CheckInput(count == t->file.ncolumns && t->column[COLUMN_X] >= 0 && t->column[COLUMN_Y] >= 0 &&
                 t->column[COLUMN_Z] >= 0,
             "%s:%d: name all %d columns in the line above, x, y and z among them", path, t->file.row[0].line,
             t->file.ncolumns);
  for (int a = 0; a < KEYS; a++)
    for (int b = a + 1; b < KEYS; b++)
      CheckInput(!(inlet_keys[a].replaces >> b & 1) || t->column[a] < 0 || t->column[b] < 0,
                 "%s: the column %s does not go with %s; remove one", path, inlet_keys[b].name,
                 inlet_keys[a].name);
  return 0;
}

/* A table's points may lie in any passage. */
static Point IntoFirstPassage(const Mesh *mesh, Point x)
{
  const double pitches = mesh->row->pitch > 0 ? MeshCylindrical(mesh, x).theta / mesh->row->pitch : 0;

  return MeshImagePoint(mesh, 0, -(int)PetscClipInterval(round(pitches), -1e6, 1e6), x);
}

PetscErrorCode InletTableRead(const Mesh *mesh, const char *path, InletTable *t)
{
  PetscCall(NumbersRead(&t->pool, path, &t->file));
  PetscCall(TableReadHeading(t));
  PetscCall(PoolNew(&t->pool, t->file.nrows, &t->point));
  for (int i = 0; i < t->file.nrows; i++) {
    const double *v = t->file.row[i].value;
    const Point x = {v[t->column[COLUMN_X]], v[t->column[COLUMN_Y]], v[t->column[COLUMN_Z]]};

    for (int k = 0; k < KEYS; k++)
      CheckInput(t->column[k] < 0 ||
                     (v[t->column[k]] > inlet_keys[k].above && v[t->column[k]] < inlet_keys[k].below),
                 "%s:%d: %s must lie between %g and %g", path, t->file.row[i].line, inlet_keys[k].name,
                 inlet_keys[k].above, inlet_keys[k].below);
    t->point[i].low = t->point[i].high = IntoFirstPassage(mesh, x);
  }
  PetscCall(BoxTreeCreate(t->file.nrows, t->point, &t->tree));
  return 0;
}

void InletTableApply(const InletTable *t, const Mesh *mesh, Point x, Given *given)
{
  double distance = INFINITY;
  PetscInt nearest = 0;

  for (int image = -1; image <= 1; image++) {
    const PetscInt found = BoxTreeNearest(&t->tree, MeshImagePoint(mesh, 0, image, IntoFirstPassage(mesh, x)),
                                          BoxMeasurePoints, t->point, &distance);

    if (found >= 0) nearest = found;
  }
  for (int k = 0; k < KEYS; k++) {
    if (t->column[k] < 0) continue;
    given->value[k] = t->file.row[nearest].value[t->column[k]];
    for (int other = 0; other < KEYS; other++)
      if (inlet_keys[k].replaces >> other & 1) given->value[other] = NAN;
  }
}

bool InletTableHasCosines(const InletTable *t)
{
  return t->column[RADIAL] >= 0 || t->column[TANGENTIAL] >= 0 || t->column[AXIAL] >= 0;
}

PetscErrorCode InletTableDestroy(InletTable *t)
{
  PetscCall(BoxTreeDestroy(&t->tree));
  PetscCall(PoolEmpty(&t->pool));
  return 0;
}
