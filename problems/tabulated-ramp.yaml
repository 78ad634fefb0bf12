name: tabulated-ramp
description: Heat in a rod whose end follows a table in time, up a ramp, along a plateau and down again
equations: ["u_t = u_xx"]
tables:
  schedule: { points: [[0, 0], [0.23, 1], [0.61, 1], [1, 0.2]] }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: 0 }
boundary: { left: ["u = schedule(t)"], right: ["u = 0"] }
probes: { middle: "at(u, 0.5)" }
