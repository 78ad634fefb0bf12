name: fd2-bdf3
description: Second-order central differences and the three-step backward differentiation formula, for stiff problems
source: Hairer, Norsett and Wanner (1993), Solving Ordinary Differential Equations I, section III.1
order: { space: 2, time: 3 }

space: { differences: { order: 2 } }
time:
  formula: 11*u[n+1] - 18*u[n] + 9*u[n-1] - 2*u[n-2] = 6*dt*u_t[n+1]
  start: { tableau: radau2 }
