name: fisher-wave
description: Travelling wave of Fisher's equation
equations: ["u_t = u_xx + rho*u*(1 - u)"]
parameters: { rho: 6 }
definitions: { s: "sqrt(rho/6)*x - 5*rho*t/6" }
domain: { x: [-20, 30] }
time: [0, 2]
initial: { u: exact }
boundary: { left: ["u = exact"], right: ["u_x = 0"] }
exact: { u: "(1 + exp(s))^(-2)" }
invariants: { mass: "u" }
