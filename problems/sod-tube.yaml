name: sod-tube
description: Sod's shock tube for Euler's equations, with a rarefaction, a contact and a shock
equations:
  - rho_t + diff(m, x) = 0
  - m_t + diff(m^2/rho + p, x) = 0
  - E_t + diff((E + p)*m/rho, x) = 0
definitions:
  gamma: 7/5
  p: (gamma - 1)*(E - m^2/(2*rho))
  # The exact solution, until the shock meets the wall. P and U are the pressure and the velocity between the waves.
  P: 0.3031301780506468
  c: sqrt(gamma)
  U: 5*c*(1 - P^(1/7))
  behind: (6*P + 0.1)/(P + 0.6)/8
  shock: 1/2 + t*U*behind/(behind - 1/8)
  ahead: x - 1/2 + c*t
  velocity: "ahead <= 0 ? 0 : x >= shock ? 0 : ahead >= 6/5*U*t ? U : 5/6*ahead/t"
  pressure: "x < shock ? (1 - velocity/(5*c))^7 : 0.1"
  density: "x < 1/2 + U*t ? (1 - velocity/(5*c))^5 : x < shock ? behind : 1/8"
domain: { x: [0, 1] }
time: [0, 0.2]
initial: { rho: "x < 1/2 ? 1 : 1/8", m: 0, E: "(x < 1/2 ? 1 : 0.1)/(gamma - 1)" }
boundary: { all: m = 0 }
exact: { rho: density, m: density*velocity, E: pressure/(gamma - 1) + density*velocity^2/2 }
invariants: { mass: rho, energy: E }
