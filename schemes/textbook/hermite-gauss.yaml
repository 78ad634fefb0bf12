name: hermite-gauss
description: Cubic Hermite splines collocated at the Gauss points, with the Radau IIA method of order 5
source: Douglas and Dupont, Math. Comp. 27 (1973) 17-28
notes:
  - With any degree and continuity 1, this is the discretization of BACOLI.
order: { space: 4, time: 5 }

space:
  basis: { bspline: 3, continuity: 1 }
  collocate: gauss
time: { tableau: radau3 }
