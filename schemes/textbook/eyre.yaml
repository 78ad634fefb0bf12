name: eyre
description: Convex splitting for gradient flows, such as Allen-Cahn and Cahn-Hilliard, whose energy falls for every step
source: Eyre (1998), Unconditionally gradient stable time marching the Cahn-Hilliard equation
notes:
  - The concave part is the least linear term that leaves the rest convex, unless the problem names the two under `parts`.
order: { space: 2, time: 1 }

space: { differences: { order: 2, conservative: true } }
time:
  form: u_t = convex + concave
  formula: u[n+1] = u[n] + dt*(convex[n+1] + concave[n])
  dissipates: { energy: integral(quadratic + bulk) }
