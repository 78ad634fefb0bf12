name: quenched-slab
description: A slab that cools through one face, with probes, until its insulated face is down to a given temperature
equations: ["T_t = a*T_xx"]
parameters: { a: 1, biot: 2, cool: 0.25 }
domain: { x: [0, 1] }
time: [0, 3]
initial: { T: 1 }
boundary: { left: ["T_x = 0"], right: ["-T_x = biot*T"] }
probes: { centre: "at(T, 0)", flux: "at(-a*T_x, 1)", heat: "integral(T)" }
stop: "centre <= cool"
