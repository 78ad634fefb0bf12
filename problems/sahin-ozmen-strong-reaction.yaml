name: sahin-ozmen-strong-reaction
description: "Travelling wave of Fisher's equation; the end values 1 and 0 are the limits of the exact solution, not its values there"
equations: ["u_t = u_xx + rho*u*(1 - u)"]
parameters: { rho: 10000 }
domain: { x: [-0.2, 0.8] }
time: [0, 0.0035]
initial: { u: "exact" }
boundary: { left: ["u = 1"], right: ["u = 0"] }
exact: { u: "(1 + exp(sqrt(rho/6)*x - 5*rho*t/6))^(-2)" }
