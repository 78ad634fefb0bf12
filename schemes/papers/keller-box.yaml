name: keller-box
description: Keller's box scheme on any mesh, for the equation as a first-order system
source: As compared in Doedel (1973), M.Sc. thesis, University of British Columbia
notes:
  - The initial slope is the exact one, which misses the box relation by h^2. That adds an error of size h^2*dt.
order: { space: 2, time: 2 }

space: { basis: { bspline: 1 }, collocate: midpoints, mesh: uneven }
time:
  formula: u[n+1] = u[n] + dt*u_t[n+1/2] # coefficients and sources at the centre of the box
rewrite: { highestDerivative: 1 }
