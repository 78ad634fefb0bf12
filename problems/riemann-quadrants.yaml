name: riemann-quadrants
description: Euler's equations from four states, which meet in two shocks and two contacts (Lax and Liu's configuration 12)
equations:
  - rho_t + diff(m, x) + diff(n, y) = 0
  - m_t + diff(m^2/rho + p, x) + diff(m*n/rho, y) = 0
  - n_t + diff(m*n/rho, x) + diff(n^2/rho + p, y) = 0
  - E_t + diff((E + p)*m/rho, x) + diff((E + p)*n/rho, y) = 0
parameters: { gamma: 1.4 }
definitions:
  p: (gamma - 1)*(E - (m^2 + n^2)/(2*rho))
  density: "x > 1/2 ? (y > 1/2 ? 0.5313 : 1) : (y > 1/2 ? 1 : 0.8)"
  u: "x < 1/2 and y > 1/2 ? 0.7276 : 0"
  v: "x > 1/2 and y < 1/2 ? 0.7276 : 0"
  pressure: "x > 1/2 and y > 1/2 ? 0.4 : 1"
domain: { x: [0, 1], y: [0, 1] }
time: [0, 0.25]
initial: { rho: density, m: density*u, n: density*v, E: pressure/(gamma - 1) + density*(u^2 + v^2)/2 }
boundary: { all: [] }
