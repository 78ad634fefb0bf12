name: singh-heat-fast
description: "Forced heat equation, sine mode decaying like exp(-t) (Example 2)"
equations: ["u_t = kappa*u_xx + (kappa*pi^2 - 1)*exp(-t)*sin(pi*x)"]
parameters: { kappa: 1 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "exp(-t)*sin(pi*x)" }
