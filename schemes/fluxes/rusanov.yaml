description: The mean flux, damped by the largest local speed (local Lax-Friedrichs)
source: Rusanov, USSR Comput. Math. Math. Phys. 1 (1962) 304-320
definitions:
  s: max(radius(uL), radius(uR))
formula: (f(uL) + f(uR) - s*(uR - uL))/2
