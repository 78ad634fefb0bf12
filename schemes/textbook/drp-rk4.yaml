name: drp-rk4
description: Seven-point differences of order 4 with the least dispersion for k*h up to 1.1, and the classical Runge-Kutta method
source: Tam and Webb (1993), Dispersion-relation-preserving finite difference schemes for computational acoustics
notes:
  - Order 4 leaves one weight free, which is a3. Its value minimizes the squared error of the modified wavenumber over the band. With a3 = 1/60 the order is 6.
order: { space: 4, time: 4 }
parameters: { a3: 0.02084314277 }

space:
  stencils:
    u_x:
      offsets: [-3, -2, -1, 0, 1, 2, 3]
      weights: [-a3, 1/12 + 4*a3, -2/3 - 5*a3, 0, 2/3 + 5*a3, -1/12 - 4*a3, a3]
  differences: { order: 4 }
time: { tableau: rk4 }
