description: Three parabolas, with weights that stay nearer to the linear ones
source: Borges, Carmona, Costa and Don, J. Comput. Phys. 227 (2008) 3191-3211
weno: 5
weight: d*(1 + (tau/(1e-40 + beta))^2)
