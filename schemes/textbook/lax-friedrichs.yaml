name: lax-friedrichs
description: The Lax-Friedrichs scheme, for any conservation law
source: Lax (1954), Weak solutions of nonlinear hyperbolic equations and their numerical computation
notes:
  - Its diffusion is h^2/(2*dt), so keep dt near the Courant limit. A shorter step is less accurate.
  - Sources and diffusion are averaged over the neighbours, as u is. Taken at the node, they would make the shortest wave grow.

space: { differences: { order: 2 } }
time:
  definitions: { v: u + dt*source }
  formula: u[n+1] = overAxes((v[j+1] + v[j-1])/(2*dimensions) - dt/(2*h)*(flux[j+1] - flux[j-1]))
