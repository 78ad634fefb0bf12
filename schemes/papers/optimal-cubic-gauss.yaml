name: optimal-cubic-gauss
description: Compact fourth-order cubic spline collocation, with two-stage Gauss-Legendre
source: Singh, Singh and Bhatt (2021), Journal of Mathematical and Computational Science 11(4), 4351-4368
notes:
  - As printed, the method has a hidden mode that vanishes at every knot and grows once the cell Peclet number passes 2*sqrt(3).
    The nodal form gives the same knot values without that mode, and is the default. form = coefficients is the printed one.
order: { space: 4, time: 4 }
parameters: { form: nodal }

space:
  basis: { bspline: 3 }
  collocate: knots
  cancel: { errorOf: u_xx, using: equation }
  nodal:
    choose: form
    cases: { nodal: true, coefficients: false }
time: { tableau: gauss2 }
boundary:
  choose: form
  cases: { nodal: {}, coefficients: { closure: ghosts } }
