name: gautschi4-fourier
description: Two-step Gautschi-type integrator of fourth order, for semilinear wave equations
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - It is exact on the linear part, but the step must resolve the oscillation of the nonlinear terms.
order: { time: 4 }

space: { fourier: true }
time:
  form: u_tt = stiff + N(u, x, t)
  definitions:
    omega: sqrt(-L)
    # dt^k*ck is the integral of cos(omega*(dt - s))*s^(k-1)/(k-1)! over a step.
    c1: re(phi1(i*dt*omega))
    c2: re(phi2(i*dt*omega))
    c3: re(phi3(i*dt*omega))
    c4: re(phi4(i*dt*omega))
  steps:
    - F = N
    - u_tt = L*u + F
    - F2 = N_tt
    - >-
      u = 2*cos(dt*omega)*u - u[n-1] + 2*(dt^2*c2*F + dt^4*c4*F2);
      u_t = u_t[n-1] - 2*omega*sin(dt*omega)*u + 2*(dt*c1*F + dt^3*c3*F2)
  start:
    steps:
      - F = N
      - u_tt = L*u + F
      - F1 = N_t; F2 = N_tt
      - >-
        u = cos(dt*omega)*u + dt*c1*u_t + dt^2*c2*F + dt^3*c3*F1 + dt^4*c4*F2;
        u_t = cos(dt*omega)*u_t - omega*sin(dt*omega)*u + dt*c1*F + dt^2*c2*F1 + dt^3*c3*F2
