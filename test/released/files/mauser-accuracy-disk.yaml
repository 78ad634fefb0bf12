name: mauser-accuracy-disk
description: "Accuracy test (4.1) of the rotating Klein-Gordon equation on a disk (Table 2, Figure 2)"
equations:
  - "eps^2*(u_tt - 2*Omega*diff(u_t, theta) + Omega^2*diff(diff(u, theta), theta)) - u_rr - u_r/r - diff(diff(u, theta), theta)/r^2 + u/eps^2 + (V + lambda*abs(u)^2)*u = 0"
parameters: { eps: 1, Omega: 1, lambda: 0.5 }
definitions: { V: "r^2/2*exp(-r^2)", psi0: "exp(-r^2*(2*cos(theta)^2 + 1.5*sin(theta)^2))*r*exp(i*theta)/(r^2 + 1)" }
coordinates: polar
domain: { r: [0, 10], theta: [0, "2*pi"] }
time: [0, "pi/4"]
initial: { u: "psi0", u_t: "i*psi0/eps^2" }
boundary: { outer: ["u_r = 0"] }
invariants:
  energy: "eps^2*abs(u_t)^2 + abs(u_r)^2 + (1/r^2 - Omega^2*eps^2)*abs(diff(u, theta))^2 + (1/eps^2 + V)*abs(u)^2 + lambda/2*abs(u)^4"
  charge: "eps^2*im(conj(u)*(u_t - Omega*diff(u, theta)))"
