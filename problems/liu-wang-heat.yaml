name: liu-wang-heat
description: "Forced heat equation with one decaying sine mode"
equations: ["u_t = p*u_xx + (2*p*pi^2 - 1)*exp(-t/2)*sin(pi*x)"]
parameters: { p: 1 }
domain: { x: [0, 1] }
time: [0, 5]
initial: { u: "2*sin(pi*x)" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "2*exp(-t/2)*sin(pi*x)" }
