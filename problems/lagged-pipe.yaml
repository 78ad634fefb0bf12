name: lagged-pipe
description: A hot steel pipe under wool and an aluminium jacket, with a contact resistance at both joints; in SI units
coordinates: cylindrical
equations: ["div(k*grad(T)) = 0"]
parameters: { steel: 0.055, wool: 0.09, R: 0.02 }
definitions: { k: "r < steel ? 50 : r < wool ? 0.04 : 200" }
domain: { r: [0.05, wool + 0.001] }
interfaces: [{ r: steel, resistance: R }, { r: wool, resistance: 0.01 }]
time: steady
initial: { T: 20 }
boundary: { inner: T = 150, outer: -k*T_r = 10*(T - 20) }
probes: { loss: "at(-2*pi*r*k*T_r, wool + 0.001)" }
