#include "flow/setup.h"
#include "flow/meanline.h"

#define OVERRULE ", or set solver.check_setup to false if this is meant"

/* A blade's mean angle at its edge, in degrees towards the rotation. */
static double EdgeAngle(const MeanRow *row, RowEnd end)
{
  return copysign(180 / M_PI, row->omega) * atan(row->slope[end == ROW_INLET ? 0 : CAMBER_PARTS - 1]);
}

static double TipSpeed(const Problem *p, PetscInt r, double omega)
{
  const MeshRow *row = &p->mesh->row[r];
  double radius = 0;

  for (PetscInt i = row->first_node; i < row->first_node + row->nnodes && omega != 0; i++)
    radius = fmax(radius, MeshCylindrical(p->mesh, p->mesh->x[i]).radius);
  return fabs(omega) * radius;
}

/* A blade that the flow passes leans against the rotation as a whole, be it a turbine's or a compressor's.
   Only an impulse turbine's stands even, and that shows by its exit and the fall of pressure. */
static PetscErrorCode CheckRotation(const Problem *p, PetscInt r, const MeanRow *row)
{
  const CaseNode *node = CaseItem(p->root, "rows", r);
  const Reference inlet = ProblemPhysics(p)->reference;
  const double in = EdgeAngle(row, ROW_INLET), out = EdgeAngle(row, ROW_OUTLET),
               speed = TipSpeed(p, r, row->omega);
  const bool expands =
      !GasIsLiquid(ProblemPhysics(p)->gas) && CaseProfile(p->root, "outlet.pressure", 0.5) < 0.9 * inlet.p;

  if (!row->bladed || row->omega == 0) return 0;
  CaseCheck(speed < 5 * inlet.speed, node, "rpm",
            "the row's tip would move at %.0f m/s; check the speed and the unit of length" OVERRULE, speed);
  CaseCheck(
      in + out < 20 && !(expands && out > 40), node, "rpm",
      "the row turns against its blades, whose angles are %.0f degrees at the inlet and %.0f at the exit, "
      "towards the rotation; give %.0f, as the sign follows the right-hand rule about the axis" OVERRULE,
      in, out, -CaseReal(node, "rpm"));
  return 0;
}

/* By Euler's equation a row can hardly add more than one and a half times its tip speed squared. One that
   accelerates the flow against its rotation is a turbine's, and adds nothing. */
static PetscErrorCode CheckPressure(const Problem *p, const MeanRow rows[])
{
  const Physics *physics = ProblemPhysics(p);
  const State total = {.rho = physics->reference.rho, .p = physics->reference.p};
  const double pressure = CaseProfile(p->root, "outlet.pressure", 0.5);
  double work = 0;

  for (PetscInt r = 0; r < p->mesh->nrows; r++) {
    const MeanRow *row = &rows[r];
    const bool turbine = row->bladed && -EdgeAngle(row, ROW_OUTLET) > fabs(EdgeAngle(row, ROW_INLET)) + 15 &&
                         row->end[1].place.x < 1.1 * row->end[0].place.x;

    if (!turbine) work += 1.5 * Square(TipSpeed(p, r, row->omega));
  }
  const double most = IsentropeByEnthalpy(physics->gas, total, work).p;

  CaseCheck(!(pressure >= most), p->root, "outlet.pressure",
            "%s %.6g Pa, so nothing would flow; give less, in pascals" OVERRULE,
            work > 0 ? "at their speed these rows cannot raise the pressure beyond"
                     : "these rows are a turbine's, and this is not below the inlet's total pressure of",
            most);
  CaseCheck(!(pressure < 1e-3 * total.p), p->root, "outlet.pressure",
            "this is under a thousandth of the inlet's %.6g Pa; give it in pascals" OVERRULE, total.p);
  return 0;
}

/* The mean line takes the mass flow that is asked for, or else that at which it chokes. */
static PetscErrorCode CheckMassFlow(const Problem *p, const MeanRow rows[])
{
  const MeanStation *inlet = &rows[0].end[0];
  const double passed = inlet->rho * inlet->meridional * inlet->area;

  CaseCheck(!(CaseReal(p->root, "outlet.mass_flow") > 2 * passed), p->root, "outlet.mass_flow",
            "the machine chokes at roughly %.3g kg/s; give less, or check the unit of length" OVERRULE,
            passed);
  return 0;
}

static PetscErrorCode CheckAll(const Problem *p, MeanRow rows[])
{
  PetscCall(MeanLineSolve(p, rows));
  for (PetscInt r = 0; r < p->mesh->nrows; r++) PetscCall(CheckRotation(p, r, &rows[r]));
  if (GasIsLiquid(ProblemPhysics(p)->gas)) return 0;
  PetscCall(CheckPressure(p, rows));
  PetscCall(CheckMassFlow(p, rows));
  return 0;
}

PetscErrorCode SetupCheck(const Problem *p)
{
  MeanRow *rows;

  if (!CaseBool(p->root, "solver.check_setup")) return 0;
  PetscCall(PetscMalloc1(p->mesh->nrows, &rows));
  const PetscErrorCode code = CheckAll(p, rows);

  PetscCall(PetscFree(rows));
  return code;
}
