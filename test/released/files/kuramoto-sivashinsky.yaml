name: kuramoto-sivashinsky
description: The Kuramoto-Sivashinsky equation, from a smooth wave to chaos, with the data of Kassam and Trefethen (2005)
equations: ["u_t + u*u_x + u_xx + u_xxxx = 0"]
domain: { x: [0, "32*pi"] }
time: [0, 150]
initial: { u: "cos(x/16)*(1 + sin(x/16))" }
boundary: periodic
invariants: { mass: "u" }
