name: cube
equations: u_t = laplacian(u) - u^3
domain: { x: [0, 1], y: [0, 1], z: [0, 1] }
time: [0, 0.05]
initial: { u: cos(pi*x)*sin(pi*y)*sin(pi*z) }
boundary: { left: u_x = 0, right: u_x = 0, bottom: u = 0, top: u = 0, front: u = 0, back: u = 0 }
