name: feng-oscillatory-line
description: Oscillatory quadratic Klein-Gordon equation on a truncated line (Tables 3 and 4, which were made with eps^2*u^2 where the paper prints eps*u^2)
equations: ["eps^2*u_tt - u_xx + u + eps^2*u^2 = 0"]
parameters: { eps: 1 }
domain: { x: ["-4 - 1/eps", "4 + 1/eps"] }
time: [0, 1]
initial: { u: "exp(-x^2)", u_t: "exp(-x^2)/(1 + exp(-2*x^2))/eps" }
boundary: periodic
invariants: { energy: "eps^2*u_t^2 + u_x^2 + u^2 + 2*eps^2*u^3/3" }
reference: # no closed form: point values of a converged Fourier pseudospectral solution
  - { parameters: { eps: 1 }, t: 1, x: [0], u: [0.1303989] }
  - { parameters: { eps: 0.25 }, t: 1, x: [0], u: [-0.2033250] }
