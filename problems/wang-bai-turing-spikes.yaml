name: wang-bai-turing-spikes
description: Turing pattern of the Sel'kov-Schnakenberg system grown from two spikes (Example 2, case 2)
equations: ["u_t = d1*u_xx - u + u^2*v + b + a*v", "v_t = d2*v_xx + lambda - u^2*v - a*v"]
parameters: { lambda: 1.3, b: 0.01, a: 0.01, d1: 1.5, d2: 25 }
domain: { x: [0, 100] }
time: [0, 500]
initial: { u: "abs(x - 25) < 0.25 ? 2 : 0", v: "abs(x - 75) < 0.25 ? 2 : 0" } # one node each on the grid h = 0.5
boundary: { all: ["u_x = 0", "v_x = 0"] }
