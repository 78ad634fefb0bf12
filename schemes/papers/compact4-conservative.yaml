name: compact4-conservative
description: Fourth-order compact differences and three levels, with a discrete gradient that keeps the energy
extends: compact4-semi-implicit
time:
  formula: m*delta2(u, t) = dt^2*((linear[n+1] + linear[n-1])/2 + gradient(nonlinear, n-1, n+1) + source[n])
  definitions: { stored: -u*linear/2 - potential(nonlinear) }
  invariants:
    energy: m*((u[n] - u[n-1])/dt)^2 + stored[n] + stored[n-1]
