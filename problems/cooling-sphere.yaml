name: cooling-sphere
description: A sphere that loses heat through its surface at a Biot number of 1, in its slowest mode
coordinates: spherical
equations: ["T_t = kappa*laplacian(T)"]
parameters: { kappa: 1 }
domain: { r: [0, 1] }
time: [0, 0.5]
initial: { T: exact }
boundary: { outer: ["T_r + T = 0"] }
exact: { T: "exp(-kappa*pi^2*t/4)*sin(pi*r/2)/r" }
invariants: { heat: T }
