name: singh-parabola
description: "Convection-diffusion-reaction with a growing parabola (Example 3, omitted forcing restored)"
equations: ["u_t = kappa*u_xx + eps*u_x + eta*u + exp(t)*((1 - eta)*(x - x^2) + 2*kappa - eps*(1 - 2*x))"]
parameters: { kappa: 0.1, eps: 100, eta: 1 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "exp(t)*(x - x^2)" }
