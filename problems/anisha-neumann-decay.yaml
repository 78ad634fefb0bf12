name: anisha-neumann-decay
description: "Example 4: decaying exponential with Neumann data"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 3.5, rho: 0.022, k: 0.02854797991928, g: -0.0999 }
domain: { x: [0, 1] }
time: [0, 20]
initial: { u: "exact" }
boundary: { left: ["u_x = k*exp(g*t)"], right: ["u_x = k*exp(k + g*t)"] }
exact: { u: "exp(k*x + g*t)" }
