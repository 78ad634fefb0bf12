name: spinodal-noise
description: A mixture that separates under the Cahn-Hilliard equation, from small random differences
equations: ["u_t = diff(u^3 - u - epsilon^2*u_xx, x, 2)"]
parameters: { epsilon: 0.05, size: 0.05, seed: 1 }
domain: { x: [0, 2] }
time: [0, 0.1]
initial: { u: "size*random(seed)" }
boundary: periodic
invariants: { mass: u, energy: epsilon^2*u_x^2/2 + (u^2 - 1)^2/4 }
