name: cubic-stefan
description: Cubic spline collocation for a boundary that recedes by one cell a step
source: Doedel (1973), M.Sc. thesis, University of British Columbia
notes:
  - The step is the unknown, so a run takes no dt. It ends with two cells left, or at the last level before the end time.
  - The front must recede steadily. With u_x < 0 there, the supercooled sign, the step's equation can lose its root on fine grids.
order: { space: 2, time: 2 }

space: { basis: { bspline: 3 }, collocate: knots }
time: { tableau: trapezoid }
boundary:
  moving: cell-per-step
  dirichlet: collocate
  fit: [u_xx]
