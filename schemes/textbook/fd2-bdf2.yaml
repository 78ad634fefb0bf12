name: fd2-bdf2
description: Second-order central differences and the two-step backward differentiation formula, for stiff problems
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  formula: 3*u[n+1] - 4*u[n] + u[n-1] = 2*dt*u_t[n+1]
  start: { formula: "u[n+1] = u[n] + dt*u_t[n+1]" }
