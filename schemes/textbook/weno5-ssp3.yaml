name: weno5-ssp3
description: Finite volumes with WENO of order 5, and the strong-stability-preserving method of order 3
source: Jiang and Shu, J. Comput. Phys. 126 (1996) 202-228
order: { space: 5, time: 3 }
parameters: { positive: "no" }
space:
  volumes:
    reconstruct: weno5
    flux: rusanov
    positive: { choose: positive, cases: { "no": false, "yes": true } }
time: { tableau: ssp3 }
