name: european-put
description: A European put, priced backwards from its expiry at t = T; x is the price of the asset
equations: ["V_t + sigma^2*x^2/2*V_xx + r*x*V_x - r*V = 0"]
parameters: { sigma: 0.2, r: 0.05, K: 100, T: 1 }
definitions:
  d1: (ln(x/K) + (r + sigma^2/2)*(T - t))/(sigma*sqrt(T - t))
  d2: d1 - sigma*sqrt(T - t)
  strike: K*exp(-r*(T - t))
domain: { x: [0, 4*K] }
time: [T, 0]
initial: { V: "max(K - x, 0)" }
boundary: { left: V = strike, right: V = 0 }
exact: { V: "(strike*erfc(d2/sqrt(2)) - x*erfc(d1/sqrt(2)))/2" }
probes: { price: "at(V, K)", theta: "at(V_t, K)" }
