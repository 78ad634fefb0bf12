name: dg2-ssp3
description: Discontinuous quadratics with Rusanov's flux, and the strong-stability-preserving method of order 3
source: Cockburn and Shu, J. Sci. Comput. 16 (2001) 173-261
notes:
  - It has no limiter, so a shock leaves wiggles in the cells beside it.
order: { space: 3, time: 3 }

space:
  basis: { bspline: 2, continuity: -1 }
  galerkin: true
  flux: rusanov
time: { tableau: ssp3 }
