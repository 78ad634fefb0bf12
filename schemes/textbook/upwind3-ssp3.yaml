name: upwind3-ssp3
description: Third-order upwind differences and the strong-stability-preserving Runge-Kutta method of order 3
source: Hundsdorfer and Verwer (2003), Numerical solution of time-dependent advection-diffusion-reaction equations, section I.3
notes:
  - It damps the shortest waves, but is not monotone, so a steep front overshoots a little.
order: { space: 3, time: 3 }

space:
  stencils: { u_x: { offsets: [-2, -1, 0, 1], upwind: true } }
  differences: { order: 4 }
time: { tableau: ssp3 }
