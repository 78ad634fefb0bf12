name: irk-klein-gordon-cubic-polynomial
description: "Forced quadratic Klein-Gordon equation with solution x^3 t^3"
equations: ["u_tt - u_xx + u^2 = 6*x*t*(x^2 - t^2) + x^6*t^6"]
domain: { x: [0, 1] }
time: [0, 5]
initial: { u: "0", u_t: "0" }
boundary: { left: ["u = 0"], right: ["u = t^3"] }
exact: { u: "x^3*t^3" }
