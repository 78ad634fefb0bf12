name: encinas-forced-cubic
description: Forced cubic Klein-Gordon equation (third example)
equations: ["u_tt - u_xx + u + u^3 = (x^2 - 2)*cosh(x + t) + x^6*cosh(x + t)^3 - 4*x*sinh(x + t)"]
domain: { x: [-1, 1] }
time: [0, 1]
initial: { u: "exact", u_t: "exact" }
boundary: { all: ["u = exact"] }
exact: { u: "x^2*cosh(x + t)" }
