name: three-level-linearized
description: Three-level differences for reaction-diffusion systems, with one linear solve a step
source: Wang and Bai (2024), Mathematics 12, 894
notes:
  - In each product, one factor of the equation's own field is the mean of the outer levels. All else is taken at level n.
  - The paper does not mention the second mode, which changes sign each step. It can grow where the equation is stable, as at u = 1 of Fisher's equation.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  formula: u[n+1] - u[n-1] = 2*dt*own(u_t[n], (u[n+1] + u[n-1])/2)
  start: { taylor: 1 }
