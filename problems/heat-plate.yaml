name: heat-plate
description: A warm spot that spreads over a plate, whose sides follow it
equations: ["u_t = kappa*laplacian(u)"]
parameters: { kappa: 1 }
definitions: { s: "1 + 4*kappa*t" }
domain: { x: [0, 2], y: [0, 1] }
time: [0, 0.5]
initial: { u: exact }
boundary: { all: ["u = exact"] }
exact: { u: "exp(-((x - 1/2)^2 + y^2)/s)/s" }
