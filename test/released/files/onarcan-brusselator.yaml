name: onarcan-brusselator
description: "Brusselator with periodically recurring waves"
equations: ["u_t = eps1*u_xx + A + u^2*v - (B + 1)*u", "v_t = eps2*v_xx + B*u - u^2*v"]
parameters: { eps1: 0.0001, eps2: 0.0001, A: 1, B: 3.4 }
domain: { x: [0, 1] }
time: [0, 15]
initial: { u: "0.5", v: "1 + 5*x" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
