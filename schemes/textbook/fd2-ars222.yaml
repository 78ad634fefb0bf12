name: fd2-ars222
description: Second-order central differences and an implicit-explicit pair of order 2, implicit in the diffusion alone
source: Ascher, Ruuth and Spiteri (1997), Implicit-explicit Runge-Kutta methods for time-dependent partial differential equations, Appl. Numer. Math. 25
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  tableau: ars222-explicit
  terms: { diffusion: ars222-implicit }
