name: taylor-explicit-6
description: Sixth order at Courant number 1, explicit, from the mean over the characteristic diamond
extends: taylor-implicit-4
order: { space: 6, time: 6 }
time:
  formula: u[j,n+1] = u[j-1,n] + u[j+1,n] - u[j,n-1] + dt^2*diamond(q, 6, n)
