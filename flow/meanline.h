/* A one-dimensional estimate of the flow through all rows, from the mesh and the operating point alone. */
#pragma once
#include "flow/problem.h"

enum { CAMBER_PARTS = 8 };

/* A row's inlet or outlet. Meridional vectors are (radial, 0, axial). */
typedef struct {
  Vec3 place, direction; /* its middle, and its normal along the flow */
  double area;           /* of the whole annulus */
  double rho, p, meridional, tangential;
} MeanStation;

typedef struct {
  MeanStation end[2];
  double omega;
  bool bladed;
  double leading, trailing;   /* the blade's edges, as MeanRowProgress gives them */
  double slope[CAMBER_PARTS]; /* the tangent of the blade angle over equal parts of the chord */
} MeanRow;

/* What an estimate is to meet: a mass flow, or else an exit pressure. The other is 0. It starts from the
   reference state, so a liquid's pressures are all raised by a constant. `area` is the inlet's. */
typedef struct {
  double mass_flow, pressure;
} Demand;
Demand MeanLineDemand(const Problem *problem, double area);

/* Fills rows[nrows]. Not collective. */
PetscErrorCode MeanLineSolve(const Problem *problem, MeanRow rows[]);

/* The speed, below or above that of sound, at which a gas that starts from rest has a mass flux; sonic, and
   false, if it cannot. */
bool MeanLineExpand(Gas gas, State total, double flux, bool supersonic, double *speed);

/* A point's place in the meridional plane; in a cascade, at a radius of 1. */
Vec3 MeridionalPlace(const Mesh *mesh, Point x);

/* From 0 at the row's inlet to 1 at its outlet, and the meridional direction of the flow there. */
double MeanRowProgress(const MeanRow *row, Vec3 place);
Vec3 MeanRowDirection(const MeanRow *row, double progress);
