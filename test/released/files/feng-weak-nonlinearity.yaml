name: feng-weak-nonlinearity
description: Klein-Gordon equation with a weak cubic term on a circle, followed to the long time 1/eps^2 (Tables 1 and 2)
equations: ["u_tt - u_xx + u + eps^2*u^3 = 0"]
parameters: { eps: 1 }
domain: { x: [0, "2*pi"] }
time: [0, "1/eps^2"]
initial: { u: "3/(2 + cos(x))", u_t: "sin(x)" }
boundary: periodic
invariants: { energy: "u_t^2 + u_x^2 + u^2 + eps^2*u^4/2" }
reference: # no closed form: point values of a converged Fourier pseudospectral solution
  - { parameters: { eps: 1 }, t: 1, x: [0, "pi/2", "pi"], u: [0.3251056, 0.1282802, -2.3799889] }
  - { parameters: { eps: 0.25 }, t: 16, x: [0, "pi/2", "pi"], u: [-0.0972026, -0.2964349, 1.2999160] }
