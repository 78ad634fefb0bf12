name: lax-wendroff
description: The Lax-Wendroff scheme in conservative form, for any conservation law
source: Lax and Wendroff (1960), Systems of conservation laws
notes:
  - It is the Taylor series in time, with u_tt taken from the equation. So flux_t is the Jacobian times u_t, here between the nodes.
  - It is not monotone, and leaves wiggles behind a shock. At a strong jump, as in Sod's tube, they can make the pressure negative and end the run.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  definitions:
    rate: source - overAxes((flux[j+1] - flux[j-1])/(2*h))
    acceleration: source_t - overAxes((flux_t[j+1/2] - flux_t[j-1/2])/h)
  formula: u[n+1] = u + dt*rate + dt^2/2*acceleration
