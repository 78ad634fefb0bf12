description: The steepest slope of second order that adds no variation
source: Roe, Annu. Rev. Fluid Mech. 18 (1986) 337-365
limiter: max(0, min(2*r, 1), min(r, 2))
