name: tension-cn
description: Collocation with tension (exponential) B-splines, and Crank-Nicolson
source: McCartin (1991), Theory of exponential splines
notes:
  - Each piece solves u_xxxx = p^2*u_xx, where p is the tension. As p*h goes to 0 the basis becomes the cubic B-splines.
order: { space: 2, time: 2 }
parameters: { p: 1 }

space:
  collocate: knots
  basis:
    pieces: # the left half of the function, with s from 0 to 1 across each cell
      - sinh(p*h*s) - p*h*s
      - sinh(p*h)*cosh(p*h*s) - (2 + cosh(p*h))*sinh(p*h*s) + p*h*((1 + 2*cosh(p*h))*s - 1)
    mirror: true
time: { tableau: trapezoid }
