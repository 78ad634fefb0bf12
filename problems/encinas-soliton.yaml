name: encinas-soliton
description: Travelling sech pulse of the phi-four equation (first example)
equations: ["u_tt - u_xx - u + u^3 = 0"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact", u_t: "exact" }
boundary: { all: ["u = exact"] }
exact: { u: "sqrt(2)*sech((x - 2*t)/sqrt(3))" }
