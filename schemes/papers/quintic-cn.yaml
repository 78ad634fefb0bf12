name: quintic-cn
description: Quintic B-spline collocation and Crank-Nicolson, with frozen coefficients corrected at the midpoint
source: Sahin and Ozmen (2014), Usage of higher order B-splines in numerical solution of Fisher's equation
notes:
  - The paper calls the correction optional. Its tables need exactly one, and with none the scheme is first order in time.
  - The end rows assume a flat solution at both ends, and are first order elsewhere. quintic-radau assumes nothing there.
order: { space: 4, time: 2 }
parameters: { corrections: 1 }

space: { basis: { bspline: 5 }, collocate: knots }
time: { tableau: trapezoid }
linearize: { rule: lagged, at: midpoint, corrections: corrections }
boundary:
  dirichlet: collocate
  extra: [u_x = 0]
  fit: [u_x = 0, u_xx = 0]
