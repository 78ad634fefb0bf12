name: qsc-gauss
description: Optimal quadratic spline collocation at the midpoints, with two-stage Gauss-Legendre
source: Liu and Wang (2012), Mathematical Problems in Engineering, article 497365
notes:
  - The paper treats u = 0 at both ends. Gauss-Legendre does not damp stiff modes, and loses order where boundary data vary in time.
order: { space: 4, time: 4 }

space:
  basis: { bspline: 2 }
  collocate: midpoints
  cancel: { errorOf: [u_x, u_xx], using: neighbours, ends: one-sided }
time: { tableau: gauss2 }
boundary: { closure: ghosts }
