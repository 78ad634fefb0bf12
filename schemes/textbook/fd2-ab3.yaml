name: fd2-ab3
description: Second-order central differences and the explicit three-step formula of Adams and Bashforth
source: Hairer, Norsett and Wanner (1993), Solving Ordinary Differential Equations I, section III.1
order: { space: 2, time: 3 }

space: { differences: { order: 2 } }
time:
  formula: u[n+1] = u[n] + dt/12*(23*u_t[n] - 16*u_t[n-1] + 5*u_t[n-2])
  start: { tableau: rk4 }
