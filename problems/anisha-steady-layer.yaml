name: anisha-steady-layer
description: "Example 6: steady exponential profile"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 1, rho: 1 }
domain: { x: [0, 1] }
time: [0, 10]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 1"] }
exact: { u: "(exp(eta*x/rho) - 1)/(exp(eta/rho) - 1)" }
