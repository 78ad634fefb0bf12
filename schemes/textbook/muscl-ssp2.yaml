name: muscl-ssp2
description: Finite volumes with limited slopes and a numerical flux, and Heun's method
source: van Leer, J. Comput. Phys. 32 (1979) 101-136
order: { space: 2, time: 2 }
space:
  volumes: { reconstruct: van-leer, flux: rusanov }
time: { tableau: heun }
