name: polar-semi-implicit
extends: polar-chebyshev
description: Cell-centred differences in r, Fourier modes in the angle, and a semi-implicit three-level rule, for waves
notes:
  - Each mode takes one tridiagonal solve. The grid sets no limit on the step; the explicit terms f do.
  - It serves any box too, with differences along the bounded axes and modes along the periodic ones.
order: { space: 2, time: 2 }

space: { chebyshev: false, differences: { order: 2 }, collocate: midpoints }
