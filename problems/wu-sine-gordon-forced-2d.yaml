name: wu-sine-gordon-forced-2d
description: "Forced 2-D sine-Gordon equation with variable speed (Problem 2, second part)"
equations:
  [
    "u_tt = (1 + 0.1*x + 0.1*y)*(u_xx + u_yy) + 2*pi^2*t*(1 + 0.1*x + 0.1*y)*sin(pi*x)*sin(pi*y) + sin(t*sin(pi*x)*sin(pi*y)) - sin(u)",
  ]
domain: { x: [0, 2], y: [0, 2] }
time: [0, 3]
initial: { u: "0", u_t: "sin(pi*x)*sin(pi*y)" }
boundary: { all: ["u = 0"] }
exact: { u: "t*sin(pi*x)*sin(pi*y)" }
