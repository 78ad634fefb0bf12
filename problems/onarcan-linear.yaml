name: onarcan-linear
description: "Linear reaction-diffusion pair with a zero-flux left end and a Dirichlet right end"
equations: ["u_t = d*u_xx - a*u + v", "v_t = d*v_xx - b*v"]
parameters: { a: 0.1, b: 0.01, d: 1 }
domain: { x: [0, "pi/2"] }
time: [0, 1]
initial: { u: "exact", v: "exact" }
boundary: { left: ["u_x = 0", "v_x = 0"], right: ["u = 0", "v = 0"] }
exact: { u: "(exp(-(a + d)*t) + exp(-(b + d)*t))*cos(x)", v: "(a - b)*exp(-(b + d)*t)*cos(x)" }
