name: abbas-cross-diffusion
description: "Linear strongly coupled reaction-diffusion system; amplifies perturbations by exp((2*pi^2 - 1)*t)"
equations: ["u_t = u_xx + (2*pi^2 - 1)*u - 2*pi^2*v", "v_t = u_xx + v_xx - v"]
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: "exact", v: "exact" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
exact: { u: "exp(-t)*sin(pi*x)^2", v: "exp(-t)*cos(pi*x)^2" }
