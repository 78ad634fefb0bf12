name: sbp4-rk4
description: Fourth-order differences that sum by parts, with conditions by penalty terms, and the classical Runge-Kutta method
source:
  - "B. Strand, Summation by parts for finite difference approximations for d/dx, J. Comput. Phys. 110 (1994) 47-67"
  - "K. Mattsson and J. Nordström, Summation by parts operators for finite difference approximations of second derivatives, J. Comput. Phys. 199 (2004) 503-540"
notes:
  - The four rows at each end are of order 2. That gives order 3 on first-order equations with sides, and order 4 on second-order ones.
order: { space: 4, time: 4 }

space: { differences: { order: 4, summationByParts: true } }
time: { tableau: rk4 }
