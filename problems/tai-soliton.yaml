name: tai-soliton
description: Soliton of two coupled cubic Klein-Gordon fields on the whole line, leaving through the right end (Example 1)
equations: ["u_tt - a^2*u_xx + a1*u + b1*u^3 + c1*u*v^2 = 0", "v_tt - a^2*v_xx + a2*v + b2*v^3 + c2*v*u^2 = 0"]
parameters: { a: "sqrt(101)", a1: 1, b1: -2, c1: -1, a2: 1, b2: -3, c2: -1, c: 10 }
definitions:
  A1: "sqrt(2*a1*(c1 - b2)/(b1*b2 - c1*c2))"
  A2: "sqrt(2*a1*(c2 - b1)/(b1*b2 - c1*c2))"
  B: "sqrt(a1/(a^2 - c^2))"
domain: { x: [-10, 10] }
time: [0, 1]
initial: { u: "exact", v: "exact", u_t: "B*c*A1*sech(B*x)*tanh(B*x)", v_t: "B*c*A2*sech(B*x)*tanh(B*x)" }
boundary: absorbing
exact: { u: "A1*sech(B*(x - c*t))", v: "A2*sech(B*(x - c*t))" }
