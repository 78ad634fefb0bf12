name: besse
description: Second-order central differences and Besse's relaxation for Schrödinger equations, with one linear solve a step
source: Besse (2004), A relaxation scheme for the nonlinear Schrödinger equation, SIAM J. Numer. Anal. 42, 934-952
notes:
  - The terms that only turn the phase are i*V*u. The field phi stands for V at the half levels, and starts as V does.
  - The mass is kept to round-off where the operator in space is symmetric. A warning says where it is not.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  form: u_t = phase + L
  definitions: { V: "-i*own(phase, 1)" }
  carry: { "phi[n-1/2]": V }
  formula:
    - (phi[n+1/2] + phi[n-1/2])/2 = V[n]
    - u[n+1] - u[n] = dt*(L[n+1/2] + i*phi[n+1/2]*u[n+1/2])
  keeps: { mass: integral(abs(u)^2) }
