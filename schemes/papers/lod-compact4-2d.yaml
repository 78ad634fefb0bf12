name: lod-compact4-2d
description: Locally one-dimensional compact sweeps for waves in the plane
source: Wu, Wang and Ge (2023), High-order compact difference schemes based on the local one-dimensional method for high-dimensional nonlinear wave equations
notes:
  - The paper claims order 4. That holds only where u_xx = u_yy = u_zz, as in all its examples. Otherwise the splitting leaves order 1, or at best 2. adi-compact4 is fourth order.
  - The step must keep v*dt/h <= sqrt(4/5) in two dimensions, and sqrt(6/11) in three.
order: { space: 4, time: 4 } # as the paper claims

space: { differences: { order: 2 } }
time:
  form: u_tt = v2(x)*laplacian(u) + f(u, x, t)
  directions: sweeps # x is each axis in turn, and dt its share of the step
  definitions: { F: f/v2 }
  formula: pade(delta2(u, t)/v2, x) = dimensions*dt^2/h^2*delta2(pade(u, t), x) + dt^2*(pade(F, x) + pade(F, t) - F)
  start: { taylor: 4 }
