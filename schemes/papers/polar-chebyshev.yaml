name: polar-chebyshev
description: Chebyshev collocation in r, Fourier modes in the angle, and a semi-implicit three-level rule, for waves
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - On a disk the points are Radau's, which have the rim and not the pole. The paper gives no closure; here the rim's condition takes its row.
order: { time: 2 }

space: { chebyshev: true, fourier: true }
time:
  form: u_tt = stiff + differential + f
  definitions: { K: stiff + differential }
  formula: u[n+1] = 2*u[n] - u[n-1] + dt^2*((K[n+1] + K[n-1])/2 + f[n])
  start: { taylor: 2 }
