name: fourier-strang
description: Fourier collocation and Strang splitting, for any semilinear periodic problem
notes:
  - Where the terms that are not stiff only turn the phase, as in Schrödinger equations, both flows are exact and the mass is kept. Any others take a step of the classical Runge-Kutta rule.
order: { time: 2 }

space: { fourier: true }
time:
  form: u_t = stiff + phase
  flows:
    drift(s): ["u = exp(s*L)*u; t = t + s"]
    kick(s): ["u = exp(s*coefficient(phase, u))*u"]
  steps: [drift(dt/2), kick(dt), drift(dt/2)]
  otherwise:
    form: u_t = stiff + N
    flows:
      kick(s):
        - N1 = N(u)
        - a = u + s/2*N1
        - N2 = N(a)
        - a = u + s/2*N2
        - N3 = N(a)
        - a = u + s*N3
        - u = u + s/6*(N1 + 2*N2 + 2*N3 + N(a))
