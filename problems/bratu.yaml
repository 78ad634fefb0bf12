name: bratu
description: Bratu's slab, which heats itself; it has two steady states for lambda below 3.5138, and none above
equations: ["u_t = u_xx + lambda*exp(u)"]
parameters: { lambda: 1, guess: 0 }
domain: { x: [0, 1] }
time: steady
initial: { u: "guess*sin(pi*x)" }
boundary: { all: u = 0 }
probes: { centre: "at(u, 1/2)" }
