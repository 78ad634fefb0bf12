name: sahin-ozmen-pulse
description: "Fisher's equation from a narrow pulse"
equations: ["u_t = mu*u_xx + rho*u*(1 - u)"]
parameters: { mu: 0.1, rho: 1 }
domain: { x: [-50, 50] }
time: [0, 40]
initial: { u: "sech(10*x)^2" }
boundary: { all: ["u = 0"] }
