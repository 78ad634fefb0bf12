name: doedel-stefan-forced
description: "Forced one-phase Stefan problem (sign in the forcing corrected)"
equations: ["u_t = u_xx + (1 - 2*t - x^2)/sqrt(1 - 2*t)"]
domain: { x: [0, 1] }
time: [0, 0.5]
initial: { u: "exact" }
boundary: { left: ["u_x = 0"], right: ["u = 0"] }
movingBoundary:
  {
    side: "right",
    position: "s",
    initial: 1,
    condition: "u_x - s_t = 2 - 4*t + 1/sqrt(1 - 2*t)",
    exact: "sqrt(1 - 2*t)",
  }
exact: { u: "sqrt(1 - 2*t)*(x^2 + 2*t - 1)" }
