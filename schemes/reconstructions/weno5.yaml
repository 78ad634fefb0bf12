description: Three parabolas, weighted by their smoothness
source: Jiang and Shu, J. Comput. Phys. 126 (1996) 202-228
weno: 5
weight: d/(1e-6 + beta)^2
