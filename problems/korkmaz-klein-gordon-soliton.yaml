name: korkmaz-klein-gordon-soliton
description: "Solitary wave of the cubic Klein-Gordon equation, speed coth(1)"
equations: ["u_tt - u_xx - eps1*u - eps2*u^3 = 0"]
parameters: { eps1: 2, eps2: -1 }
domain: { x: [-10, 15] }
time: [0, 3]
initial: { u: "exact", u_t: "exact" }
boundary: { all: ["u_x = 0"] }
exact: { u: "2*sech(sqrt(2)*(sinh(1)*x - cosh(1)*t))" }
invariants: { E: "(u_t^2 + u_x^2 - eps1*u^2 - eps2*u^4/2)/2", P: "u_x*u_t" }
