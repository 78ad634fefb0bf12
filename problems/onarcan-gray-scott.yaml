name: onarcan-gray-scott
description: "Gray-Scott pulse splitting (reaction corrected to u*v^2, half-length corrected to 0.5)"
equations: ["u_t = eps1*u_xx - u*v^2 + f*(1 - u)", "v_t = eps2*v_xx + u*v^2 - (f + k)*v"]
parameters: { eps1: 0.0001, eps2: 0.000001, f: 0.024, k: 0.06 }
definitions: { s: "sin(pi*(x - 0.5))^100" }
domain: { x: [-0.5, 0.5] }
time: [0, 2000]
initial: { u: "1 - s/2", v: "s/4" }
boundary: { all: ["u = 1", "v = 0"] }
