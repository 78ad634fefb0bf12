name: extended-cubic-cn
description: Extended cubic B-spline collocation with order reduction, Crank-Nicolson and one linearized solve a step
source:
  - Ersoy Hepson, Korkmaz and Dag (2017), Numerical solutions of the Gardner equation by extended form of the cubic B-splines
  - Korkmaz, Ersoy and Dag, A collocation method based on extended cubic B-splines for numerical solutions of the Klein-Gordon equation
notes:
  - A fixed lambda other than 0 is inconsistent, since it multiplies u_xx by 1 + lambda/2. The papers tune it for each grid, where it shrinks like h^2.
order: { space: 2, time: 2 }
parameters: { lambda: 0 }

space:
  collocate: knots
  basis:
    pieces: # the left half of the function, with s from 0 to 1 across each cell
      - (4*(1 - lambda)*s^3 + 3*lambda*s^4)/24
      - (4 - lambda + 12*s + 6*(2 + lambda)*s^2 - 12*s^3 - 3*lambda*s^4)/24
    mirror: true
time: { tableau: trapezoid }
linearize: taylor
rewrite: { highestDerivative: 2, constraint: averaged }
boundary:
  dirichlet: collocate
  fit: [u_x = 0]
