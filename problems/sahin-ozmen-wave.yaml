name: sahin-ozmen-wave
description: "Travelling wave of Fisher's equation; the end values 1 and 0 are the limits of the exact solution, not its values there"
equations: ["u_t = u_xx + rho*u*(1 - u)"]
parameters: { rho: 1 }
domain: { x: [-64, 64] }
time: [0, 10]
initial: { u: "exact" }
boundary: { left: ["u = 1"], right: ["u = 0"] }
exact: { u: "(1 + exp(sqrt(rho/6)*x - 5*rho*t/6))^(-2)" }
