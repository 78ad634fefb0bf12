name: anisha-neumann-growth
description: "Example 3: growing exponential with Neumann data"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 1, rho: 0.001, p: 1, q: 0.1 }
definitions: { r: "(-eta + sqrt(eta^2 + 4*rho*q))/(2*rho)" }
domain: { x: [0, 1] }
time: [0, 20]
initial: { u: "exact" }
boundary: { left: ["u_x = -p*r*exp(q*t)"], right: ["u_x = -p*r*exp(q*t - r)"] }
exact: { u: "p*exp(q*t - r*x)" }
