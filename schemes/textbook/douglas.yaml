name: douglas
description: An explicit step, and a correction that is implicit along each axis in turn, in up to three dimensions
source: Douglas (1962), Alternating direction methods for three space variables
notes:
  - Reactions and sources go with x. A mixed derivative stays explicit, which leaves order 1; hundsdorfer-verwer keeps order 2.
  - theta = 1 gives the scheme of Douglas and Rachford, of order 1.
order: { space: 2, time: 2 }
parameters: { theta: 1/2 }

space: { differences: { order: 2 } }
time:
  form: u_t = mixed + F1 + along_y + along_z
  levels: { Y0: n+1, Y1: n+1, Y2: n+1 }
  formula:
    - u[Y0] = u[n] + dt*u_t[n]
    - u[Y1] = u[Y0] + theta*dt*(F1[Y1] - F1[n])
    - u[Y2] = u[Y1] + theta*dt*(along_y[Y2] - along_y[n])
    - u[n+1] = u[Y2] + theta*dt*(along_z[n+1] - along_z[n])
