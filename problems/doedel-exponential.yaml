name: doedel-exponential
description: "Heat equation with solution exp(x + t) (Problem 1)"
equations: ["u_t = u_xx"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact"] }
exact: { u: "exp(x + t)" }
