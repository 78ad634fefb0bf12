name: irk-klein-gordon-tangent
description: "Travelling tangent profile of the cubic Klein-Gordon equation"
equations: ["u_tt + alpha*u_xx + beta*u + gamma*u^3 = 0"]
parameters: { alpha: -2.5, beta: 1, gamma: 1.5, c: 0.5 }
definitions: { B: "sqrt(beta/gamma)", K: "sqrt(-beta/(2*(alpha + c^2)))" }
domain: { x: [0, 1] }
time: [0, 4]
initial: { u: "exact", u_t: "exact" }
boundary: { all: ["u = exact"] }
exact: { u: "B*tan(K*(x + c*t))" }
