name: feng-oscillatory-line-cubic
description: Oscillatory cubic Klein-Gordon equation on a truncated line; the fronts travel at speed 1/eps^2 (Figure 2)
equations: ["eps^4*u_tt - u_xx + u + eps^2*u^3 = 0"]
parameters: { eps: 0.5 }
domain: { x: ["-4 - 1/eps^2", "4 + 1/eps^2"] }
time: [0, 1]
initial: { u: "exp(-x^2)", u_t: "exp(-x^2)/(1 + exp(-2*x^2))/eps^2" }
boundary: periodic
invariants: { energy: "eps^4*u_t^2 + u_x^2 + u^2 + eps^2*u^4/2" }
