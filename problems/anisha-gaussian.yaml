name: anisha-gaussian
description: "Example 5: spreading Gaussian with Dirichlet data (amplitude corrected to 1/sqrt(r))"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 1, rho: 1 }
definitions: { r: "1 + 200*rho*t" }
domain: { x: [0, 1] }
time: [0, 5]
initial: { u: "exact" }
boundary: { all: ["u = exact"] }
exact: { u: "exp(-50*(x - eta*t)^2/r)/sqrt(r)" }
