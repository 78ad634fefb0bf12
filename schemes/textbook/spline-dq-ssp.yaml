name: spline-dq-ssp
description: Differential quadrature with cubic B-splines, and the strong-stability-preserving Runge-Kutta method of order 3
source: Korkmaz and Dag (2012), Cubic B-spline differential quadrature methods for the advection-diffusion equation
notes:
  - The slopes of a cubic spline at its knots solve the compact formula on three points, so that is the matrix of the quadrature. Higher derivatives are its powers.
  - A power of the first derivative does not feel the shortest wave, so diffusion does not damp it.
order: { space: 4, time: 3 }

space:
  stencils:
    u_x: { offsets: [-1, 0, 1], compact: [-1, 0, 1] }
    u_xx: { repeat: u_x }
    u_xxx: { repeat: u_x }
    u_xxxx: { repeat: u_x }
  differences: { order: 4 }
time: { tableau: ssp3 }
