name: cubic-galerkin-4
description: Cubic B-spline Galerkin method with the fourth-order two-point Hermite rule
source: Irk, Kirli and Zorsahin Gorgulu (2022), Applied Mathematics and Information Sciences 16(2), 331-339
notes:
  - The paper's tables show round-off or the error in space, never the order in time. That order is 4, as claimed.
  - The rule takes u_tt from the equation. For diffusion that is a fourth derivative, so each end gets its condition once more, differentiated in time.
order: { space: 4, time: 4 }

space:
  basis: { bspline: 3 }
  galerkin: { ends: dropped }
time:
  formula: u[n+1] = u[n] + dt/2*(u_t[n+1] + u_t[n]) - dt^2/12*(u_tt[n+1] - u_tt[n])
boundary: { fit: [u_x] }
