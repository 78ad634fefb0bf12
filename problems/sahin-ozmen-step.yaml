name: sahin-ozmen-step
description: "Fisher's equation from a plateau with exponential flanks"
equations: ["u_t = mu*u_xx + rho*u*(1 - u)"]
parameters: { mu: 0.1, rho: 1 }
domain: { x: [-50, 50] }
time: [0, 40]
initial: { u: "abs(x) <= 1 ? 1 : exp(-10*(abs(x) - 1))" }
boundary: { all: ["u = 0"] }
