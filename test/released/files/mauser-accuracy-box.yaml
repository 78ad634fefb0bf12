name: mauser-accuracy-box
description: "Accuracy test (4.1) on a periodic box that turns with the frame (Table 3, Figures 3-5)"
equations:
  - "eps^2*(u_tt - 2*Omega*(x*diff(u_t, y) - y*diff(u_t, x)) + Omega^2*(x^2*u_yy - 2*x*y*u_xy + y^2*u_xx - x*u_x - y*u_y)) - u_xx - u_yy + u/eps^2 + (V + lambda*abs(u)^2)*u = 0"
parameters: { eps: 1, Omega: 1, lambda: 0.5 }
definitions: { V: "(x^2 + y^2)/2*exp(-(x^2 + y^2))", psi0: "exp(-2*x^2 - 1.5*y^2)*(x + i*y)/(x^2 + y^2 + 1)" }
rotatingFrame: "Omega"
domain: { x: [-8, 8], y: [-8, 8] }
time: [0, "pi/4"]
initial: { u: "psi0", u_t: "i*psi0/eps^2" }
boundary: periodic
invariants:
  energy: "eps^2*abs(u_t)^2 + abs(u_x)^2 + abs(u_y)^2 + (1/eps^2 + V)*abs(u)^2 + lambda/2*abs(u)^4 - Omega^2*eps^2*abs(x*u_y - y*u_x)^2"
  charge: "eps^2*im(conj(u)*(u_t - Omega*(x*u_y - y*u_x)))"
