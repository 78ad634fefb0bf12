name: tai-plane-soliton
description: Line soliton of two coupled cubic Klein-Gordon fields in the plane, leaving through the top right corner (Example 3)
equations:
  ["u_tt - a^2*(u_xx + u_yy) + a1*u + b1*u^3 + c1*u*v^2 = 0", "v_tt - a^2*(v_xx + v_yy) + a2*v + b2*v^3 + c2*v*u^2 = 0"]
parameters: { a: 1, a1: 1, b1: -1, c1: 1, a2: 1, b2: -2, c2: 0.5, c: 1, c0: 10 }
definitions:
  A1: "sqrt(2*a1*(c1 - b2)/(b1*b2 - c1*c2))"
  A2: "sqrt(2*a1*(c2 - b1)/(b1*b2 - c1*c2))"
  B: "sqrt(a1/(2*a^2 - c^2))"
domain: { x: [0, 5], y: [0, 5] }
time: [0, 3.5]
initial:
  u: "exact"
  v: "exact"
  u_t: "B*c*A1*sech(B*(x + y) - c0)*tanh(B*(x + y) - c0)"
  v_t: "B*c*A2*sech(B*(x + y) - c0)*tanh(B*(x + y) - c0)"
boundary: absorbing
exact: { u: "A1*sech(B*(x + y - c*t) - c0)", v: "A2*sech(B*(x + y - c*t) - c0)" }
