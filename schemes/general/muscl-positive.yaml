name: muscl-positive
description: Finite volumes with limited slopes that keep a depth, a density or a pressure positive
source: Perthame and Shu, Numer. Math. 73 (1996) 119-130
notes:
  - Where the field of a single equation is negative, the order is 1.
order: { space: 2, time: 2 }
space:
  volumes: { reconstruct: van-leer, flux: rusanov, positive: true }
time: { tableau: heun }
