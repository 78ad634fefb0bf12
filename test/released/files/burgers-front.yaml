name: burgers-front
description: A viscous front of Burgers' equation, moving to the right
equations: ["u_t + u*u_x = nu*u_xx"]
parameters: { nu: 0.05 }
domain: { x: [-1, 2] }
time: [0, 1]
initial: { u: exact }
boundary: { all: ["u = exact"] }
exact: { u: "(1 - tanh((x - t/2)/(4*nu)))/2" }
invariants: { mass: "u" }
