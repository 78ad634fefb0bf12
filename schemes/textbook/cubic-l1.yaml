name: cubic-l1
description: Cubic B-spline collocation with the L1 formula, for Caputo's derivative on even or graded steps
source:
  - Lin and Xu (2007), Journal of Computational Physics 225(2), 1533-1552
  - Sun and Wu (2006), Applied Numerical Mathematics 56(2), 193-209
notes:
  - On smooth solutions the order in time is 2 - alpha, and 3 - alpha for alpha above 1.
  - A solution that starts like t^alpha needs graded steps for that order.
order: { space: 2 }
parameters: { grading: 1, tolerance: 1e-10 } # a tolerance of 0 takes the exact sum

space: { basis: { bspline: 3 }, collocate: knots }
time: { l1: { grading: grading, tolerance: tolerance } }
boundary: { dirichlet: collocate } # the equation holds at every knot, as in the papers
