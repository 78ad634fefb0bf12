name: cubic-cn-nonuniform
description: Cubic spline collocation on any mesh, with the trapezoidal rule
source: Doedel (1973), M.Sc. thesis, University of British Columbia
notes:
  - The mesh is uniform until the parameter knots lists it. An equation written as diff(p*u, t) = ... is advanced in the product p*u.
order: { space: 2, time: 2 }

space: { basis: { bspline: 3 }, collocate: knots, mesh: uneven }
time: { tableau: trapezoid }
boundary:
  dirichlet: collocate
  fit: [u_xx]
