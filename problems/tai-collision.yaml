name: tai-collision
description: Two pulses, one in each field, cross and leave through opposite ends (Example 2); no exact solution
equations: ["u_tt - a^2*u_xx + a1*u + b1*u^3 + c1*u*v^2 = 0", "v_tt - a^2*v_xx + a2*v + b2*v^3 + c2*v*u^2 = 0"]
parameters: { a: "sqrt(401)", a1: 1, b1: -2, c1: -1, a2: 1, b2: -3, c2: -1, c: 20, x0: 4 }
definitions:
  A1: "sqrt(2*a1*(c1 - b2)/(b1*b2 - c1*c2))"
  A2: "sqrt(2*a1*(c2 - b1)/(b1*b2 - c1*c2))"
  B: "sqrt(a1/(a^2 - c^2))"
domain: { x: [-15, 15] }
time: [0, 1]
initial:
  u: "A1*sech(B*(x + x0))"
  v: "A2*sech(B*(x - x0))"
  u_t: "B*c*A1*sech(B*(x + x0))*tanh(B*(x + x0))"
  v_t: "-B*c*A2*sech(B*(x - x0))*tanh(B*(x - x0))"
boundary: absorbing
