name: doedel-pulse
description: "Forced heat equation with a narrow pulse moving along x = t (Problem 3)"
equations: ["u_t = u_xx + 400*(x - t + 1)/(1 + 200*(x - t)^2)^2 - 2*(400*(x - t))^2/(1 + 200*(x - t)^2)^3"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact"] }
exact: { u: "1/(1 + 200*(x - t)^2)" }
