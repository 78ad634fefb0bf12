description: The central slope, within twice the smaller one (monotonized central)
source: van Leer, J. Comput. Phys. 23 (1977) 276-299
limiter: max(0, min(2*r, (1 + r)/2, 2))
