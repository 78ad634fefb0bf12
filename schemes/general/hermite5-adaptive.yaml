name: hermite5-adaptive
description: Quintic splines of continuity 1 collocated at the Gauss points, on an adaptive mesh, with a Rosenbrock pair of order 5
source: The space is that of Wang, Keast and Muir (2004), ACM Trans. Math. Software 30, 454-470
notes:
  - The mesh follows the solution if a tolerance chooses the steps. With a fixed dt its cells stay equal.
order: { space: 6, time: 5 }

space:
  basis: { bspline: 5, continuity: 1 }
  collocate: gauss
  mesh: adaptive
time: { tableau: rodas5p }
