name: limit-strang
description: Strang splitting into exact flows, for coupled Schrödinger equations, on a turning grid too
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - The paper gives no solver for its limit model. This one keeps the mass of each field to round-off.
order: { time: 2 }

space: { fourier: true }
time:
  form: u_t = stiff + phase
  flows:
    kick(s): ["u = exp(s*coefficient(phase, u))*u"]
    drift(s): ["u = exp(s*L)*u; t = t + s"]
  steps: [kick(dt/2), drift(dt), kick(dt/2)]
