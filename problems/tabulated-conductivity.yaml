name: tabulated-conductivity
description: A lining whose conductivity is a table in the temperature, which settles to a steady flux
equations: ["T_t = diff(k(T)*T_x, x)"]
tables:
  k: { points: [[0, 1], [300, 1.2], [600, 2], [1000, 2.4]] }
domain: { x: [0, 1] }
time: [0, 3]
initial: { T: "1000*x" }
boundary: { left: ["T = 0"], right: ["T = 1000"] }
probes: { flux: "at(k(T)*T_x, 0)", middle: "at(T, 0.5)" }
