name: lele6-rk4
description: Tridiagonal compact differences of order 6, and the classical Runge-Kutta method
source: Lele (1992), Compact finite difference schemes with spectral-like resolution
order: { space: 6, time: 4 }

space:
  stencils:
    u_x: { offsets: [-2, -1, 0, 1, 2], compact: [-1, 0, 1] }
    u_xx: { offsets: [-2, -1, 0, 1, 2], compact: [-1, 0, 1] }
  differences: { order: 6 }
time: { tableau: rk4 }
