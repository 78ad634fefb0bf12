name: structure-preserving-narrow
description: The discrete variational derivative method, with one-sided slopes in the energy
source: Tsuchiya and Nakamura (2022), Numerical accuracy and stability of semilinear Klein-Gordon equation in de Sitter spacetime
notes:
  - The paper shows an energy error of second order. Solved to convergence, both of its schemes keep the energy to round-off.
order: { space: 2, time: 2 }

space:
  differences: { order: 2 }
  energy: { slopes: [[0, 1], [-1, 0]] }
time:
  formula: u[n+1] = u[n] + dt/2*(gradient(u_t[n], n, n+1) + gradient(u_t[n+1], n, n+1))
