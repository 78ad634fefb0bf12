name: adi-compact4
description: Numerov's rule in space and time, solved by alternating directions; fourth order on any solution
notes:
  - The equation is not split. Only its matrix is, into one factor an axis, and a few rounds of line solves remove that error.
order: { space: 4, time: 4 }

space: { differences: { order: 2 } }
time:
  form: u_tt = v2(x)*laplacian(u) + f(u, x, t)
  directions: factors
  formula: pade((delta2(u, t) - dt^2*pade(f, t))/v2) = dt^2*compact(pade(u, t))
  start: { taylor: 4 }
boundary: { only: [dirichlet, periodic] }
