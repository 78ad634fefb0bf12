name: fd4-rk4
description: Fourth-order central differences and the classical explicit Runge-Kutta method
notes:
  - It is explicit, so the step must shrink with h, like h^2 for diffusion.
order: { space: 4, time: 4 }

space: { differences: { order: 4 } }
time: { tableau: rk4 }
