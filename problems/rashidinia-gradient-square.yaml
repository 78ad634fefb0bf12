name: rashidinia-gradient-square
description: "Forced equation with u_x^2 - u^2 nonlinearity (Example 2, omitted forcing restored)"
equations: ["eps*u_xx = u_t + u_x^2 - u^2 + f"]
parameters: { eps: 0.01 }
definitions:
  { A: "eps*exp(-eps^2*t)/2", f: "(eps^2 - 4*pi^2*eps)*A*sin(2*pi*x) - (2*pi*A*cos(2*pi*x))^2 + (A*sin(2*pi*x))^2" }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "eps*exp(-eps^2*t)*sin(pi*x)*cos(pi*x)" }
