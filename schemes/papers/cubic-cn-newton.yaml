name: cubic-cn-newton
description: Cubic B-spline collocation, the trapezoidal rule and Newton's method
source: Rashidinia, Ghasemi and Jalilian (2010), A collocation method for the solution of nonlinear one-dimensional parabolic equations
notes:
  - The paper takes the old level's source and coefficient at the new time, which is first order. Here each level has its own time.
  - No correct code gives the paper's tables. The true errors of its first two examples are about twice the printed ones.
order: { space: 2, time: 2 }

space: { basis: { bspline: 3 }, collocate: knots }
time: { tableau: trapezoid }
linearize: newton
boundary:
  dirichlet: collocate # the equation is collocated at the end knots too
  fit: [u_xx]
