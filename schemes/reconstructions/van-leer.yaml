description: The harmonic mean of the two slopes
source: van Leer, J. Comput. Phys. 14 (1974) 361-370
limiter: (r + abs(r))/(1 + abs(r))
