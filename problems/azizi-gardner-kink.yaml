name: azizi-gardner-kink
description: "Gardner kink on the unit interval, slope given at the right end (well posed)"
equations: ["u_t + 2*alpha*u*u_x - 3*beta*u^2*u_x + u_xxx = 0"]
parameters: { alpha: 1, beta: 3 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = exact"], right: ["u = exact", "u_x = exact"] }
exact: { u: "alpha/(3*beta)*(1 - tanh(alpha/(3*sqrt(2*beta))*(x - 2*alpha^2/(9*beta)*t)))" }
