name: hundsdorfer-verwer
description: Two rounds of corrections along the axes, which keep order 2 with mixed derivatives
source: Hundsdorfer and Verwer (2003), Numerical solution of time-dependent advection-diffusion-reaction equations, IV.5.2
notes:
  - F0 is mixed derivatives, reactions and sources, and stays explicit. For a stiff reaction, name it in the problem's part along_x.
order: { space: 2, time: 2 }
parameters: { theta: 1/2 + sqrt(3)/6 }

space: { differences: { order: 2 } }
time:
  form: u_t = F0 + along_x + along_y + along_z
  levels: { Y0: n+1, Y1: n+1, Y2: n+1, Y3: n+1, Z0: n+1, Z1: n+1, Z2: n+1 }
  formula:
    - u[Y0] = u[n] + dt*u_t[n]
    - u[Y1] = u[Y0] + theta*dt*(along_x[Y1] - along_x[n])
    - u[Y2] = u[Y1] + theta*dt*(along_y[Y2] - along_y[n])
    - u[Y3] = u[Y2] + theta*dt*(along_z[Y3] - along_z[n])
    - u[Z0] = u[Y0] + dt/2*(u_t[Y3] - u_t[n])
    - u[Z1] = u[Z0] + theta*dt*(along_x[Z1] - along_x[Y3])
    - u[Z2] = u[Z1] + theta*dt*(along_y[Z2] - along_y[Y3])
    - u[n+1] = u[Z2] + theta*dt*(along_z[n+1] - along_z[Y3])
