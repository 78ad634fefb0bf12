name: maxwell-cavity
description: A transverse electric mode of Maxwell's equations, in a box with perfectly conducting walls
equations: ["Ex_t = Hz_y", "Ey_t = -Hz_x", "Hz_t = Ex_y - Ey_x"]
definitions: { w: "pi*sqrt(5)" }
domain: { x: [0, 1], y: [0, 1] }
time: [0, 1]
initial: { Ex: exact, Ey: exact, Hz: exact }
boundary: { left: ["Ey = 0"], right: ["Ey = 0"], bottom: ["Ex = 0"], top: ["Ex = 0"] }
exact:
  Ex: -2*pi/w*cos(pi*x)*sin(2*pi*y)*sin(w*t)
  Ey: pi/w*sin(pi*x)*cos(2*pi*y)*sin(w*t)
  Hz: cos(pi*x)*cos(2*pi*y)*cos(w*t)
invariants: { energy: "(Ex^2 + Ey^2 + Hz^2)/2" }
