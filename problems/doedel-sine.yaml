name: doedel-sine
description: "Forced heat equation with solution sin(x + t) (Problem 2, sign in the forcing corrected)"
equations: ["u_t = u_xx + cos(x + t) + sin(x + t)"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact"] }
exact: { u: "sin(x + t)" }
