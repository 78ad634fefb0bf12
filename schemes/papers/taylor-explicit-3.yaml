name: taylor-explicit-3
description: Third order at Courant number 1, explicit, from the mean over the characteristic diamond
extends: taylor-implicit-4
order: { space: 3, time: 3 }
time:
  formula: u[j,n+1] = u[j-1,n] + u[j+1,n] - u[j,n-1] + dt^2*diamond(q, 3, n)
