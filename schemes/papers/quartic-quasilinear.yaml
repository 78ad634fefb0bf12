name: quartic-quasilinear
description: Quartic B-spline collocation at the knots and linearly implicit Euler, for third-order equations
source: Azizi and Pourgholi (2022), International Journal of Nonlinear Analysis and Applications, doi 10.22075/ijnaa.2022.26826.3419
notes:
  - The paper takes u_xxx at the old level, theta = 0. That matrix is singular and that step is unstable for every dt, so the default is theta = 1.
  - The paper gives the slope at the left end, which is ill posed. For u_t + u_xxx = ... it belongs at the right end.
  - The paper's initial fit repeats two rows. This one adds three independent ones.
order: { space: 2, time: 1 }
parameters: { theta: 1 }

space: { basis: { bspline: 4 }, collocate: knots }
time:
  tableau: { theta: 1 }
  terms: { u_xxx: { theta: theta } }
linearize: taylor
boundary:
  dirichlet: collocate
  fit: { left: [u_x], right: [u_x, u_xx] }
