name: mauser-bound-state
description: "Figure 1: two-component vortex state of the limit system. The printed value trap = 0.5 confines only for Omega < 0.707, so trap = 1 is used; the box is not printed"
equations:
  - "2*i*p_t - p_xx - p_yy + (V + lambda*(abs(p)^2 + 2*abs(q)^2))*p - 2*i*Omega*(x*p_y - y*p_x) = 0"
  - "2*i*q_t - q_xx - q_yy + (V + lambda*(abs(q)^2 + 2*abs(p)^2))*q - 2*i*Omega*(x*q_y - y*q_x) = 0"
parameters: { Omega: 0.9, lambda: 50, trap: 1 }
definitions: { V: "trap*(x^2 + y^2)", guess: "(1 - Omega + Omega*(x - i*y))*exp(-(x^2 + y^2)/2)" }
domain: { x: [-8, 8], y: [-8, 8] }
boundState: { masses: { p: 1, q: 1 } }
initial: { p: "guess", q: "conj(guess)" }
boundary: periodic
invariants:
  massPlus: "abs(p)^2"
  massMinus: "abs(q)^2"
  energy: "(abs(p_x)^2 + abs(p_y)^2 + abs(q_x)^2 + abs(q_y)^2 + V*(abs(p)^2 + abs(q)^2))/2 + lambda/4*(abs(p)^4 + abs(q)^4 + 4*abs(p)^2*abs(q)^2) + Omega*im(conj(p)*(x*p_y - y*p_x) + conj(q)*(x*q_y - y*q_x))"
