name: wu-sine-gordon-ring-2d
description: "Circular ring soliton of the 2-D sine-Gordon equation, no exact solution (Problem 3)"
equations: ["u_tt = u_xx + u_yy - sin(u)"]
domain: { x: [-15, 15], y: [-15, 15] }
time: [0, 15]
initial: { u: "4*atan(exp(3 - sqrt(x^2 + y^2)))", u_t: "0" }
boundary: { all: ["u = 0"] }
