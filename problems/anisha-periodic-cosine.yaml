name: anisha-periodic-cosine
description: "Example 1: decaying periodic cosine wave"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 1, rho: 1 }
domain: { x: [0, 1] }
time: [0, 0.4]
initial: { u: "exact" }
boundary: periodic
exact: { u: "exp(-4*pi^2*rho*t)*cos(2*pi*(x - eta*t))" }
invariants: { mass: "u" }
