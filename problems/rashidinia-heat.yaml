name: rashidinia-heat
description: "Heat equation with small diffusivity (Example 1)"
equations: ["eps*u_xx = u_t"]
parameters: { eps: 0.01 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "exp(-eps*pi^2*t)*sin(pi*x)" }
