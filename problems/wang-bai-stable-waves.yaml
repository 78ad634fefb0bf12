name: wang-bai-stable-waves
description: Sel'kov-Schnakenberg system relaxing from sine waves to its uniform equilibrium (Example 2, case 1)
equations: ["u_t = d1*u_xx - u + u^2*v + b + a*v", "v_t = d2*v_xx + lambda - u^2*v - a*v"]
parameters: { lambda: 1, b: 1, a: 1, d1: 0.1, d2: 0.2 }
domain: { x: [0, 100] }
time: [0, 250]
initial: { u: "1 + sin(x)", v: "1 + cos(x)" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
