name: fd2-newmark
description: Second-order central differences and Newmark's method, in displacement, velocity and acceleration
source: Newmark (1959), A method of computation for structural dynamics, J. Eng. Mech. Div. 85, 67-94
notes:
  - The defaults give the average acceleration, which is stable for any step. beta = 1/6 is the linear acceleration, and needs c*dt <= sqrt(3)*h.
  - The order in time is 2 only for gamma = 1/2. A larger gamma damps, and is stable for any step if beta >= gamma/2.
  - F may hold damping and nonlinear terms.
order: { space: 2, time: 2 }
parameters: { beta: 1/4, gamma: 1/2 }

space: { differences: { order: 2 } }
time:
  form: u_tt = F
  carry: { v: u_t, a: u_tt }
  formula:
    - u[n+1] = u[n] + dt*v[n] + dt^2*((1/2 - beta)*a[n] + beta*a[n+1])
    - v[n+1] = v[n] + dt*((1 - gamma)*a[n] + gamma*a[n+1])
    - a[n+1] = F[n+1]
