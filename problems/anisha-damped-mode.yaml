name: anisha-damped-mode
description: "Example 7: damped exponential-trigonometric mode with Dirichlet data"
equations: ["u_t + u_x = 0.1*u_xx"]
domain: { x: [0, 1] }
time: [0, 2]
initial: { u: "exact" }
boundary: { all: ["u = exact"] }
exact: { u: "exp(5*(x - t/2))*exp(-pi^2*t/40)*(cos(pi*x/2) + sin(pi*x/2)/4)" }
