name: encinas-quadratic
description: Unforced quadratic Klein-Gordon equation with no closed-form solution; u_tt jumps along the characteristics from both corners (second example)
equations: ["u_tt - u_xx - u + u^2 = 0"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "-1 + x + cos(pi*x)", u_t: "1 - x - cos(pi*x)" }
boundary: { left: ["u = 0"], right: ["u = -exp(-t)"] }
reference: # converged point values that stand in for an exact solution
  - { t: 1, x: [0.25, 0.5, 0.75], u: [0.0794828726407, -0.2199872437897, -0.5095421044174] }
