name: chain-implicit-4
description: Fourth order at Courant number 1, with the derivatives of the source taken by the chain rule
extends: taylor-implicit-4
time:
  formula: u[j,n+1] = u[j-1,n] + u[j+1,n] - u[j,n-1] + dt^2*q + dt^4/12*(q_tt + c2*q_xx)
  velocity: [-1, 1] # the levels of the difference that stands for u_t
