name: wu-variable-speed-3d
description: "Forced linear wave equation with variable speed in a cube (Problem 4)"
equations:
  [
    "u_tt = (1 + sin(x)^2 + sin(y)^2 + sin(z)^2)*(u_xx + u_yy + u_zz) + (4 + 3*sin(x)^2 + 3*sin(y)^2 + 3*sin(z)^2)*exp(-t)*cos(x)*cos(y)*cos(z)",
  ]
domain: { x: [0, "pi"], y: [0, "pi"], z: [0, "pi"] }
time: [0, 1]
initial: { u: "cos(x)*cos(y)*cos(z)", u_t: "-cos(x)*cos(y)*cos(z)" }
boundary: { all: ["u = exact"] }
exact: { u: "exp(-t)*cos(x)*cos(y)*cos(z)" }
