name: modified-cubic-cn
description: Cubic B-spline collocation with a fourth-order second derivative, and Crank-Nicolson
source: Anisha and Rohila, Numerical solution of advection-diffusion equation by a modified cubic B-spline collocation method
notes:
  - The claim of unconditional stability holds for periodic problems only. A Dirichlet outflow end has a growing mode at cell Peclet numbers from about 4.6 to 7, and a run there gets a warning.
order: { space: 4, time: 2 }

space:
  basis: { bspline: 3 }
  collocate: knots
  cancel: { errorOf: u_xx, using: neighbours, ends: one-sided }
time: { tableau: trapezoid }
boundary:
  dirichlet: collocate
  fit: [u_x]
