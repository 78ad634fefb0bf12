description: The smaller of the two slopes, and none at an extremum
source: Roe, Annu. Rev. Fluid Mech. 18 (1986) 337-365
limiter: max(0, min(1, r))
