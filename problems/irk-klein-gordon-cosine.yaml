name: irk-klein-gordon-cosine
description: "Forced quadratic Klein-Gordon equation with solution x cos t"
equations: ["u_tt - u_xx + u^2 = -x*cos(t) + x^2*cos(t)^2"]
domain: { x: [-1, 1] }
time: [0, 10]
initial: { u: "x", u_t: "0" }
boundary: { left: ["u = -cos(t)"], right: ["u = cos(t)"] }
exact: { u: "x*cos(t)" }
