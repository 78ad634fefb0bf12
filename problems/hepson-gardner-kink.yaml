name: hepson-gardner-kink
description: "Kink of the Gardner equation on a truncated line"
equations: ["u_t + mu1*u*u_x + mu2*u^2*u_x + mu3*u_xxx = 0"]
parameters: { mu1: 1, mu2: -5, mu3: 1 }
domain: { x: [-80, 80] }
time: [0, 12]
initial: { u: "exact" }
boundary: { all: ["u_xx = 0", "u_xxx = 0"] }
exact: { u: "1/10 - tanh(sqrt(30)/60*(x - t/30))/10" }
invariants: { M: "u", E: "u^2", H: "mu1*u^3/3 + mu2*u^4/6 - mu3*u_x^2" }
