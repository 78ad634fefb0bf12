name: doedel-stefan-quadratic
description: "One-phase Stefan problem whose solution is quadratic in x and linear in t"
equations: ["u_t = u_xx"]
domain: { x: [0, 1] }
time: [0, 0.5]
initial: { u: "exact" }
boundary: { left: ["u_x = 0"], right: ["u = 0"] }
movingBoundary:
  { side: "right", position: "s", initial: 1, condition: "u_x - s_t = (4*t - 1)/sqrt(1 - 2*t)", exact: "sqrt(1 - 2*t)" }
exact: { u: "1 - 2*t - x^2" }
