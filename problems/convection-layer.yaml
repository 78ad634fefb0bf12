name: convection-layer
description: A boundary layer of width eps, where a flow leaves the interval
equations: u_t + u_x = eps*u_xx
parameters: { eps: 1e-4 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: exact }
boundary: { all: u = exact }
exact: { u: "exp(-t)*(sin(x) - exp((x - 1)/eps))" }
manufactured: true
