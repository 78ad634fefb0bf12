name: acoustic-pipe
description: Two standing sound waves in a pipe with open ends
equations: ["p_t = -K*u_x", "rho*u_t = -p_x"]
parameters: { K: 1, rho: 1 }
definitions: { w: "pi*sqrt(K/rho)" }
domain: { x: [0, 1] }
time: [0, 0.8]
initial: { p: exact, u: exact }
boundary: { all: ["p = 0"] }
exact:
  p: sin(pi*x)*cos(w*t) + sin(2*pi*x)*sin(2*w*t)/2
  u: (cos(2*pi*x)*cos(2*w*t)/2 - cos(pi*x)*sin(w*t))/sqrt(K*rho)
invariants: { energy: "(p^2/K + rho*u^2)/2" }
