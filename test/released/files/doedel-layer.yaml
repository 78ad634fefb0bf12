name: doedel-layer
description: "Forced heat equation with a boundary layer at x = 1 (Problem 4)"
equations: ["u_t = u_xx - 2*t*x^20/(1 + t^2)^2 - 380*x^18/(1 + t^2)"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact"] }
exact: { u: "x^20/(1 + t^2)" }
