name: feng-oscillatory-circle
description: The weakly cubic Klein-Gordon problem with time rescaled by eps^2, so that it oscillates with period O(eps^2) (Figure 1)
equations: ["eps^4*u_tt - u_xx + u + eps^2*u^3 = 0"]
parameters: { eps: 0.5 }
domain: { x: [0, "2*pi"] }
time: [0, 1]
initial: { u: "3/(2 + cos(x))", u_t: "sin(x)/eps^2" }
boundary: periodic
invariants: { energy: "eps^4*u_t^2 + u_x^2 + u^2 + eps^2*u^4/2" }
