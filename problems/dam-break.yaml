name: dam-break
description: Shallow water after a dam breaks, between two walls
equations: ["h_t + diff(q, x) = 0", "q_t + diff(q^2/h + g*h^2/2, x) = 0"]
parameters: { g: 9.81, upstream: 2, downstream: 1 }
domain: { x: [-5, 5] }
time: [0, 0.5]
initial: { h: "x < 0 ? upstream : downstream", q: 0 }
boundary: { all: q = 0 }
invariants: { mass: h }
