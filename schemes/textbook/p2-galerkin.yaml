name: p2-galerkin
description: Quadratic Lagrange elements, with the Radau IIA method of order 5
source: Thomée (2006), Galerkin finite element methods for parabolic problems, chapter 1
notes:
  - The order 4 is that at the knots, with diffusion. In L2 it is 3, and on pure advection it is 2.
order: { space: 4, time: 5 }

space:
  basis: { bspline: 2, continuity: 0 }
  galerkin: true
time: { tableau: radau3 }
