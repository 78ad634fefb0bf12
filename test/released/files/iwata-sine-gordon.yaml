name: iwata-sine-gordon
description: Periodic travelling wave of the sine-Gordon equation over one wavelength, 4*ellipticK(1/4) (Section 4.2)
equations: ["u_tt - u_xx + sin(u) = 0"]
domain: { x: [0, 6.743001419250384] }
time: [0, 1]
initial: { u: "exact", u_t: "-sqrt(2)*cn(x, 1/4)" }
boundary: periodic
exact: { u: "2*asin(sn(x - sqrt(2)*t, 1/4)/2)" }
invariants: { energy: "u_t^2/2 + u_x^2/2 + 1 - cos(u)", momentum: "u_t*u_x" }
