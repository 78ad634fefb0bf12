name: rashidinia-burgers
description: "Burgers' equation, Cole-Hopf solution from one cosine mode (Example 3)"
equations: ["eps*u_xx = u_t + u*u_x"]
parameters: { eps: 0.01 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact" }
boundary: { left: ["u = 0"], right: ["u = 0"] }
exact: { u: "2*eps*pi*sin(pi*x)*exp(-eps*pi^2*t)/(2 + cos(pi*x)*exp(-eps*pi^2*t))" }
