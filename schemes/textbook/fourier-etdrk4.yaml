name: fourier-etdrk4
description: Fourier collocation and fourth-order exponential time differencing, for any semilinear periodic problem
notes:
  - The rule is that of Cox and Matthews (2002). It takes the linear terms with constant coefficients exactly, so only the others limit the step.
order: { time: 4 }

space: { fourier: true }
time:
  form: u_t = stiff + N
  definitions:
    z: dt*L
    half: exp(z/2)
    Q: dt/2*phi1(z/2)
  steps:
    - Nu = N(u, t)
    - a = half*u + Q*Nu
    - Na = N(a, t + dt/2)
    - b = half*u + Q*Na
    - Nb = N(b, t + dt/2)
    - c = half*a + Q*(2*Nb - Nu)
    - Nc = N(c, t + dt)
    - >-
      u = exp(z)*u + dt*((phi1(z) - 3*phi2(z) + 4*phi3(z))*Nu
      + (2*phi2(z) - 4*phi3(z))*(Na + Nb) + (4*phi3(z) - phi2(z))*Nc)
