#include "report/section.h"
#include "core/functions.h"
#include <unistd.h>

json_t *JsonFollow(const json_t *json, const char *const keys[])
{
  for (; *keys; keys++) json = json_object_get(json, *keys);
  return (json_t *)json;
}

const char *UnitOf(const char *function)
{
  const char *end = strchrnul(function, '@'), *name = end;
  while (name > function && name[-1] != '.') name--;
  for (FunctionKind kind = 0; kind < FUNCTION_KINDS; kind++)
    if (strlen(FunctionKindName(kind)) == (size_t)(end - name) &&
        !strncmp(FunctionKindName(kind), name, (size_t)(end - name)))
      return FunctionKindUnit(kind);
  return "";
}

const char *ReportPath(const Report *report, const char *name)
{
  return PageText(report->page, "%s/%s", report->folder, name);
}

PetscErrorCode ReportTable(const Report *report, const char *name, Table *table)
{
  PetscCall(TableRead(&report->page->pool, ReportPath(report, name), table));
  return 0;
}

bool ReportIsOfBaseline(const Report *report)
{
  const char *step = TextAt(report->journal, "mesh", "step");
  return !step || strncmp(step, "shape", strlen("shape")) != 0;
}

/* A sweep publishes no mesh, but the cache has it. */
static const char *FileOf(const Report *report, SceneKind kind)
{
  const json_t *journal = report->journal;
  if (kind == SCENE_FLOW) return JsonAt(journal, "flow", "digest") ? "flow.cgns" : NULL;
  if (kind == SCENE_ADJOINT) return JsonAt(journal, "flow", "digest") ? "adjoint.cgns" : NULL;
  if (kind == SCENE_BEST) return JsonAt(journal, "results", "optimize", "best") ? "best/flow.cgns" : NULL;
  if (JsonAt(journal, "mesh")) return "mesh.cgns";
  return TextAt(journal, "baseline") ? PageText(report->page, "cache/%s.cgns", TextAt(journal, "baseline"))
                                     : NULL;
}

PetscErrorCode ReportScene(Report *report, SceneKind kind, const Scene **scene)
{
  Scene read, *kept = &report->scene[kind];
  const char *name = FileOf(report, kind);
  *scene = kind == SCENE_MESH && report->scene[SCENE_FLOW].mesh ? &report->scene[SCENE_FLOW]
           : kept->mesh                                         ? kept
                                                                : NULL;
  if (*scene || !name || access(ReportPath(report, name), F_OK)) return 0;
  PetscCall(SceneRead(report->page, ReportPath(report, name), &read));
  *kept = read, *scene = kept;
  return 0;
}
