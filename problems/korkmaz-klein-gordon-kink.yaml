name: korkmaz-klein-gordon-kink
description: "Travelling kink of the cubic Klein-Gordon equation"
equations: ["u_tt - u_xx - eps1*u - eps2*u^3 = 0"]
parameters: { eps1: 1, eps2: -1, nu: 0.5 }
domain: { x: [-30, 30] }
time: [0, 10]
initial: { u: "exact", u_t: "exact" }
boundary: { all: ["u_x = 0"] }
exact: { u: "tanh((x - nu*t)/sqrt(2*(1 - nu^2)))" }
invariants: { E: "(u_t^2 + u_x^2 - eps1*u^2 - eps2*u^4/2)/2", P: "u_x*u_t" }
