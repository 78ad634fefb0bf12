name: anisha-periodic-sine
description: "Example 2: advection-dominated periodic sine wave (decay rate corrected to 4*pi^2*rho)"
equations: ["u_t + eta*u_x = rho*u_xx"]
parameters: { eta: 1, rho: 0.00001 }
domain: { x: [0, 1] }
time: [0, 0.4]
initial: { u: "exact" }
boundary: periodic
exact: { u: "exp(-4*pi^2*rho*t)*sin(2*pi*(x - eta*t))" }
invariants: { mass: "u" }
