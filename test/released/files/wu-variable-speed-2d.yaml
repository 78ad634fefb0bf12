name: wu-variable-speed-2d
description: "Forced linear wave equation with variable speed on a square (Problem 1)"
equations: ["u_tt = (1 + sin(x)^2 + sin(y)^2)*(u_xx + u_yy) + (3 + 2*sin(x)^2 + 2*sin(y)^2)*exp(-t)*cos(x)*cos(y)"]
domain: { x: [0, "pi"], y: [0, "pi"] }
time: [0, 1]
initial: { u: "cos(x)*cos(y)", u_t: "-cos(x)*cos(y)" }
boundary: { all: ["u = exact"] }
exact: { u: "exp(-t)*cos(x)*cos(y)" }
