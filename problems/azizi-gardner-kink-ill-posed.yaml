name: azizi-gardner-kink-ill-posed
description: "Gardner kink with the slope given at the left end, as printed; ill posed, for diagnostics only"
equations: ["u_t + 2*alpha*u*u_x - 3*beta*u^2*u_x + u_xxx = 0"]
parameters: { alpha: 1, beta: 3 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact", "u_x = exact"], right: ["u = exact"] }
exact: { u: "alpha/(3*beta)*(1 - tanh(alpha/(3*sqrt(2*beta))*(x - 2*alpha^2/(9*beta)*t)))" }
