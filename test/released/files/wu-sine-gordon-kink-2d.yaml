name: wu-sine-gordon-kink-2d
description: "Line kink of the 2-D sine-Gordon equation moving along the diagonal (Problem 2, first part)"
equations: ["u_tt = u_xx + u_yy - sin(u)"]
domain: { x: [-7, 7], y: [-7, 7] }
time: [0, 7]
initial: { u: "4*atan(exp(x + y))", u_t: "-4*exp(x + y)/(1 + exp(2*x + 2*y))" }
boundary: { all: ["u = exact"] }
exact: { u: "4*atan(exp(x + y - t))" }
