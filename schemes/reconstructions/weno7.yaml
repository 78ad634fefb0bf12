description: Four cubics, weighted by their smoothness
source: Balsara and Shu, J. Comput. Phys. 160 (2000) 405-452
weno: 7
weight: d/(1e-6 + beta)^2
