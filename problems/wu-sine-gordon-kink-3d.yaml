name: wu-sine-gordon-kink-3d
description: "Plane kink of the 3-D sine-Gordon equation moving along the diagonal (Problem 5)"
equations: ["u_tt = u_xx + u_yy + u_zz - sin(u)"]
domain: { x: [0, 1], y: [0, 1], z: [0, 1] }
time: [0, 1]
initial: { u: "4*atan(exp(x + y + z))", u_t: "-4*sqrt(2)*exp(x + y + z)/(1 + exp(2*x + 2*y + 2*z))" }
boundary: { all: ["u = exact"] }
exact: { u: "4*atan(exp(x + y + z - sqrt(2)*t))" }
