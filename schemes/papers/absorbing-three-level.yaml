name: absorbing-three-level
description: Three-level differences for waves, with Higdon's absorbing condition on every side
source: Tai, Li, Zhou and Jiang (2022), Physical Review E 106, 025317
notes:
  - The paper gives no angles. Its tables need the cosines 1 and 0, and a first-order start, which makes the scheme first order in dt.
  - A wave that is not at the speed of the equation is partly reflected, however fine the grid.
  - The paper has the wrong sign before f, in the interior and in the condition.
order: { space: 2, time: 2 }
parameters: { cos1: 1, cos2: 0 }

space: { differences: { order: 2 } }
time:
  form: u_tt = a2*laplacian(u) + f(u, x, t)
  definitions: { mean: "(u[n+1] + u[n-1])/2" }
  formula: delta2(u, t) = dt^2*(a2*laplacian(mean) + f)
  start: { taylor: 1 }
boundary:
  # x points out through the side
  absorbing: cos1*cos2*(delta2(u, t)/dt^2 - f) + sqrt(a2)*(cos1 + cos2)*u_xt + a2*(u_xx[n+1] + u_xx[n-1])/2 = 0
