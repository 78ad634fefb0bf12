name: singh-exponential
description: "Convection-diffusion with an exponential solution (Example 4; kappa corrected, alpha to full precision)"
equations: ["u_t + eps*u_x = kappa*u_xx"]
parameters: { kappa: 0.02, eps: 0.1, beta: -0.09 }
definitions: { alpha: "(eps - sqrt(eps^2 + 4*kappa*beta))/(2*kappa)" }
domain: { x: [0, 1] }
time: [0, 5]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact"] }
exact: { u: "exp(alpha*x + beta*t)" }
