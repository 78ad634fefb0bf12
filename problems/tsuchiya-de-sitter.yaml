name: tsuchiya-de-sitter
description: Quintic Klein-Gordon equation in slowly expanding de Sitter spacetime, as a canonical pair (Section 4.2); no exact solution
equations: ["u_t = exp(-n*H*t)*w", "w_t = exp((n - 2)*H*t)*u_xx - exp(n*H*t)*(m^2*u + abs(u)^(p - 1)*u)"]
parameters: { H: 0.001, n: 3, m: 1, p: 5, A: 4 } # m and n are not printed in the paper; these values give the behaviour that it reports
domain: { x: [-0.5, 0.5] }
time: [0, 1000]
initial: { u: "A*cos(2*pi*x)", w: "2*pi*A*sin(2*pi*x)" }
boundary: periodic
hamiltonian:
  coordinate: u
  momentum: w
  density: "exp(-n*H*t)*w^2/2 + exp((n - 2)*H*t)*u_x^2/2 + exp(n*H*t)*(m^2*u^2/2 + abs(u)^(p + 1)/(p + 1))"
