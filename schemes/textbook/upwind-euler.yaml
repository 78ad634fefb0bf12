name: upwind-euler
description: First-order upwind differences and Euler's method, for either sign of the speed and for systems
source: Courant, Isaacson and Rees (1952), On the solution of nonlinear hyperbolic differential equations by finite differences
notes:
  - Within its step limit it makes no new extremum of a single field, at any cell Peclet number. It smears a front as the diffusion |a|*h/2 would.
  - It acts after the product rule, so a shock moves at the wrong speed. Add `conservative` to the stencil for shocks.
order: { space: 1, time: 1 }

space:
  stencils: { u_x: { offsets: [-1, 0], upwind: true } }
  differences: { order: 2 }
time: { tableau: euler }
