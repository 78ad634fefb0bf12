name: singh-heat-slow
description: "Forced heat equation, sine mode decaying like exp(-t/2) (Example 1)"
equations: ["u_t = kappa*u_xx + (2*kappa*pi^2 - 1)*exp(-t/2)*sin(pi*x)"]
parameters: { kappa: 1 }
domain: { x: [0, 1] }
time: [0, 5]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "2*exp(-t/2)*sin(pi*x)" }
