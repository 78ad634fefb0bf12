name: fd2-generalized-alpha
description: Second-order central differences and the generalized-alpha method, which damps the shortest waves by the factor rho
source: Chung and Hulbert (1993), A time integration algorithm for structural dynamics with improved numerical dissipation, J. Appl. Mech. 60, 371-375
notes:
  - rho, from 0 to 1, is the spectral radius of a very long step. The other parameters follow from it, unless they are set.
  - The order in time is 2 only for gamma = 1/2 - alpha_m + alpha_f. F may hold damping and nonlinear terms.
order: { space: 2, time: 2 }
parameters:
  rho: 4/5
  alpha_m: (2*rho - 1)/(rho + 1)
  alpha_f: rho/(rho + 1)
  gamma: 1/2 - alpha_m + alpha_f
  beta: (1 - alpha_m + alpha_f)^2/4

space: { differences: { order: 2 } }
time:
  form: u_tt = F
  carry: { v: u_t, a: u_tt }
  formula:
    - u[n+1] = u[n] + dt*v[n] + dt^2*((1/2 - beta)*a[n] + beta*a[n+1])
    - v[n+1] = v[n] + dt*((1 - gamma)*a[n] + gamma*a[n+1])
    - a[n+1-alpha_m] = F[n+1-alpha_f]
