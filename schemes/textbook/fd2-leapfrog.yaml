name: fd2-leapfrog
description: Second-order central differences and the explicit leapfrog rule, for waves
notes:
  - For u_tt = c^2*laplacian(u) the step must keep c*dt/h <= 1/sqrt(dimensions). On a first-order equation with diffusion, no step is stable.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  form: u_tt = F
  formula: u[n+1] = 2*u[n] - u[n-1] + dt^2*F[n]
  start: { taylor: 2 }
  otherwise:
    formula: u[n+1] = u[n-1] + 2*dt*u_t[n]
    start: { formula: "u[n+1] = u[n] + dt*u_t[n]" }
