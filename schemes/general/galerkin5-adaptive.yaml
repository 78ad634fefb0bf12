name: galerkin5-adaptive
description: Quintic splines of continuity 1 with Galerkin weights, on an adaptive mesh, for equations of up to the fourth order
notes:
  - The mesh follows the solution if a tolerance chooses the steps. With a fixed dt its cells stay equal.
order: { space: 6, time: 5 }

space:
  basis: { bspline: 5, continuity: 1 }
  galerkin: true
  mesh: adaptive
time: { tableau: rodas5p }
