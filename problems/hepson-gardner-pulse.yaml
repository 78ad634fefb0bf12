name: hepson-gardner-pulse
description: "Solitary wave of the Gardner equation on a truncated line"
equations: ["u_t + mu1*u*u_x + mu2*u^2*u_x + mu3*u_xxx = 0"]
parameters: { mu1: 4, mu2: -3, mu3: 1 }
domain: { x: [-20, 30] }
time: [0, 5]
initial: { u: "exact" }
boundary: { all: ["u_xx = 0", "u_xxx = 0"] }
exact: { u: "2/(12 + 3*sqrt(14)*cosh(-x/3 + 5/3 + t/27))" }
invariants: { M: "u", E: "u^2", H: "mu1*u^3/3 + mu2*u^4/6 - mu3*u_x^2" }
