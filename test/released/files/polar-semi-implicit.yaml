name: polar-semi-implicit
description: Cell-centred differences in r, Fourier modes in the angle, and a semi-implicit three-level rule, for waves
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - Each mode takes one tridiagonal solve. The grid sets no limit on the step; the explicit terms f do.
  - It serves any box too, with differences along the bounded axes and modes along the periodic ones.
order: { space: 2, time: 2 }

space: { differences: { order: 2 }, collocate: midpoints, fourier: true }
time:
  form: u_tt = stiff + differential + f
  definitions: { K: stiff + differential }
  formula: u[n+1] = 2*u[n] - u[n-1] + dt^2*((K[n+1] + K[n-1])/2 + f[n])
  start: { taylor: 2 }
