name: subdiffusion
description: A decaying wave of the time-fractional diffusion equation, which starts like t^alpha
equations: ["caputo(u, alpha) = u_xx"]
parameters: { alpha: 0.5 }
domain: { x: [0, pi] }
time: [0, 1]
initial: { u: exact }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "mittagLeffler(-t^alpha, alpha)*sin(x)" }
