name: wang-bai-turing-waves
description: Turing pattern of the Sel'kov-Schnakenberg system grown from sine waves (Example 2, case 2)
equations: ["u_t = d1*u_xx - u + u^2*v + b + a*v", "v_t = d2*v_xx + lambda - u^2*v - a*v"]
parameters: { lambda: 1.3, b: 0.01, a: 0.01, d1: 1.5, d2: 25 }
domain: { x: [0, 100] }
time: [0, 500]
initial: { u: "1 + sin(x)", v: "1 + cos(x)" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
