name: hepson-gardner-generation
description: "A tall pulse breaks up into a train of Gardner solitary waves"
equations: ["u_t + mu1*u*u_x + mu2*u^2*u_x + mu3*u_xxx = 0"]
parameters: { mu1: 10, mu2: -3, mu3: 1 }
domain: { x: [-40, 60] }
time: [0, 15]
initial: { u: "(10/3)/(4 + sqrt(14)*cosh(x/3 - 5/3))" }
boundary: { all: ["u_x = 0", "u_xx = 0"] }
invariants: { M: "u", E: "u^2", H: "mu1*u^3/3 + mu2*u^4/6 - mu3*u_x^2" }
