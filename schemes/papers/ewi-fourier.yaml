name: ewi-fourier
description: Exponential wave integrator for Klein-Gordon equations, first order however fast the carrier wave
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - The envelopes are frozen over a step, and each harmonic of the carrier is integrated exactly. So the nonlinearity must be a polynomial.
  - With a step much longer than the carrier's period, a potential is taken by Euler's rule, and a large one makes the solution blow up.
order: { time: 1 }

space: { fourier: true }
time:
  form: u_tt = stiff + N(u, x, t)
  requires: { "at(L, 0) < 0": "the equation has no mass term to set the frequency of a carrier." }
  definitions:
    omega: sqrt(-L)
    omega0: sqrt(-at(L, 0))
    wave: N(carrier*P + Q/carrier)
  steps:
    - P = (u - i*u_t/omega)/2; Q = (u + i*u_t/omega)/2
    - >-
      P = exp(i*dt*omega)*(P - i*dt/(2*omega)*harmonics(wave, phi1(i*dt*(m*omega0 - omega))));
      Q = exp(-i*dt*omega)*(Q + i*dt/(2*omega)*harmonics(wave, phi1(i*dt*(m*omega0 + omega))))
    - u = P + Q; u_t = i*omega*(P - Q)
