name: sahin-ozmen-super-speed
description: "Symmetric pair of fronts of speed c (2, 4 or 6), negative values cut to zero; the final time is not printed"
equations: ["u_t = mu*u_xx + rho*u*(1 - u)"]
parameters: { mu: 1, rho: 1, c: 4, d: 40 }
definitions: { z: "rho*(abs(x) - d)/c", q: "sech(z/2)^2", w: "1/(1 + exp(z)) - mu*rho*q*(1 - log(q))/(4*c^2)" }
domain: { x: [-500, 500] }
time: [0, 100]
initial: { u: "w > 0 ? w : 0" }
boundary: { all: ["u = 0"] }
