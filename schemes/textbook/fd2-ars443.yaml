name: fd2-ars443
description: Second-order central differences and an implicit-explicit pair of order 3, implicit in the diffusion alone
source: Ascher, Ruuth and Spiteri (1997), Implicit-explicit Runge-Kutta methods for time-dependent partial differential equations, Appl. Numer. Math. 25
order: { space: 2, time: 3 }

space: { differences: { order: 2 } }
time:
  tableau: ars443-explicit
  terms: { diffusion: ars443-implicit }
