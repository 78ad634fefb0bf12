name: shishkin-upwind
description: Upwind differences on a piecewise even mesh, which puts half the cells in the layer at the outflow
source: "Miller, O'Riordan and Shishkin, Fitted Numerical Methods for Singular Perturbation Problems (1996)"
order: { space: 1, time: 2 }
notes: The error falls as log(N)/N however thin the layer is. Give an even number of cells.
space:
  differences: { order: 2 }
  stencils:
    u_x: { offsets: [-1, 0], upwind: true }
  mesh:
    definitions:
      width: 2*log(cells)/max(abs(peclet), 4*log(cells)) # min(1/2, 2 eps ln N)
      transition: "peclet > 0 ? 1 - width : width"
    map: "s < 1/2 ? 2*s*transition : transition + (2*s - 1)*(1 - transition)"
time:
  tableau: sdirk2
