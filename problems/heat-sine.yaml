name: heat-sine
description: One decaying mode of the heat equation
equations: ["u_t = kappa*u_xx"]
parameters: { kappa: 1 }
domain: { x: [0, 1] }
time: [0, 0.1]
initial: { u: exact }
boundary: { all: ["u = 0"] }
exact: { u: "exp(-kappa*pi^2*t)*sin(pi*x)" }
