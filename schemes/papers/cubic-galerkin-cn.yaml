name: cubic-galerkin-cn
description: Cubic B-spline Galerkin method with the trapezoidal rule
source: Irk, Kirli and Zorsahin Gorgulu (2022), Applied Mathematics and Information Sciences 16(2), 331-339
order: { space: 4, time: 2 }

space:
  basis: { bspline: 3 }
  galerkin: { ends: dropped }
time:
  formula: u[n+1] = u[n] + dt/2*(u_t[n+1] + u_t[n])
boundary: { fit: [u_x] }
