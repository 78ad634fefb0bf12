name: wang-bai-manufactured
description: Sel'kov-Schnakenberg system forced so that the solution is polynomial (Example 1, with the square that the paper drops)
equations:
  - "u_t = d1*u_xx - u + u^2*v + b + a*v + (2*w*t - d1*wxx*t^2 + w*t^2 - w^3*t^7 - b - a*w*t^3)"
  - "v_t = d2*v_xx + lambda - u^2*v - a*v + (3*w*t^2 - d2*wxx*t^3 - lambda + w^3*t^7 + a*w*t^3)"
parameters: { a: 0.01, b: 0.01, d1: 10, d2: 10, lambda: 5 }
definitions: { w: "(x^2 - x)^2", wxx: "12*x^2 - 12*x + 2" }
domain: { x: [0, 1] }
time: [0, 1] # the published tables are taken one step later, at 1 + dt
initial: { u: "exact", v: "exact" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
exact: { u: "w*t^2", v: "w*t^3" }
