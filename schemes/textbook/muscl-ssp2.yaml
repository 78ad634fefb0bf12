name: muscl-ssp2
description: Finite volumes with limited slopes and a numerical flux, and Heun's method
source: van Leer, J. Comput. Phys. 32 (1979) 101-136
order: { space: 2, time: 2 }
parameters: { positive: "no" }
space:
  volumes:
    reconstruct: van-leer
    flux: rusanov
    positive: { choose: positive, cases: { "no": false, "yes": true } }
time: { tableau: heun }
