name: cubic-theta
description: Cubic B-spline collocation with the theta method, for coupled systems too
source: Abbas, Majid, Ismail and Rashid (2014), PLoS ONE 9(1), e83265
notes:
  - theta = 0 is explicit and 1 fully implicit. Only 1/2 is second order in time.
  - For diffusion with coefficient a and theta < 1/2, the step must keep a*dt/h^2 <= 1/(6*(1 - 2*theta)).
order: { space: 2 }
parameters: { theta: 1/2 }

space: { basis: { bspline: 3 }, collocate: knots }
time: { tableau: { theta: theta } }
boundary:
  dirichlet: rate # the paper has Neumann ends only; this form also holds at theta = 0
  fit: [u_x]
