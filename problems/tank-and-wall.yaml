name: tank-and-wall
description: A stirred tank that cools through a wall, whose far side is held at 0
equations: ["u_t = u_xx", "capacity*m_t = at(u_x, 0)"]
lumped: [m]
parameters: { k: pi/4, capacity: 1/(k*tan(k)) } # the capacity at which this mode decays alone
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: exact, m: exact }
boundary: { left: u = m, right: u = 0 }
exact: { u: "exp(-k^2*t)*sin(k*(1 - x))/sin(k)", m: "exp(-k^2*t)" }
