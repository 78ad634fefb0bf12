name: qsc-cn0
description: Quadratic spline collocation and Crank-Nicolson, with the correction explicit so that the system stays narrow
source: Liu and Wang (2012), Mathematical Problems in Engineering, article 497365
notes:
  - The explicit correction adds an error of size h^2*dt, so fourth order in h needs dt of size h^2.
  - Leaving the correction out of the end rows is what keeps long steps stable.
order: { space: 4, time: 2 }

space:
  basis: { bspline: 2 }
  collocate: midpoints
  cancel: { errorOf: [u_x, u_xx], using: neighbours, ends: omitted }
time:
  tableau: trapezoid
  terms: { correction: { theta: 0 } }
boundary: { closure: ghosts }
