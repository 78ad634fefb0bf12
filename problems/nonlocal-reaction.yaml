name: nonlocal-reaction
description: A population whose growth is checked by its whole size, which then follows the logistic law
equations: ["u_t = D*u_xx + u*(1 - integral(u))"]
parameters: { D: 1/10 }
definitions: { size: "1/(1 + 4*exp(-t))" }
domain: { x: [0, 1] }
time: [0, 2]
initial: { u: exact }
boundary: { all: u_x = 0 }
exact: { u: "size*(1 + exp(-D*pi^2*t)*cos(pi*x)/2)" }
probes: { population: "integral(u)" }
