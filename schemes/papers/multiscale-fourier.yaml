name: multiscale-fourier
description: Multi-revolution composition for Klein-Gordon equations, second order however fast the carrier wave
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - It takes no dt. It aims at the final time, in about 2*macroSteps^2 Strang steps, and keeps the charge to round-off.
  - The potential must not depend on t, so on a turning grid it must be radial.
order: { time: 2 }
parameters: { macroSteps: 32 }

space: { fourier: true }
time:
  form: u_tt = stiff + N(u, x)
  requires: { "at(L, 0) < 0": "the equation has no mass term to set the frequency of a carrier." }
  whole: true
  definitions:
    omega: sqrt(-L)
    omega0: sqrt(-at(L, 0))
    period: 2*pi/omega0
    periods: floor(span*omega0/(2*pi) + 1e-9)
    rest: span*omega0 - 2*pi*periods
    M0: periods/macroSteps # the periods in a macro step
  flows: # Each runs through an angle of the carrier, with the slow terms weighted by c.
    kick(c, angle): ["u_t = u_t + angle*c*F"]
    turn(by): ["u = cos(by)*u + sin(by)/omega*u_t; u_t = cos(by)*u_t - omega*sin(by)*u", F = N]
    strang(c, angle): ["kick(c, angle/2)", "turn(angle*(1 + c*(omega - omega0)))", "kick(c, angle/2)"]
    follow(angle, count):
      - { repeat: count, steps: ["strang(1/omega0, angle/count)", t = t + angle/count/omega0], stop: [] }
    macro(M): # One period forward and one back match M true periods to second order.
      - { repeat: macroSteps, steps: ["strang((M + 1)/(2*omega0), 2*pi/macroSteps)"] }
      - { repeat: macroSteps, steps: ["strang((1 - M)/(2*omega0), -2*pi/macroSteps)"] }
      - t = t + M*period
  steps:
    - F = N; begun = t
    - if: M0 > 1
      steps: # The fields are the solution only after a whole number of periods.
        - repeat: macroSteps
          steps: [macro(M0)]
          stop: ["macro(ceil((t - begun)/period - 1e-9) - (t - begun)/period)"]
      else: ["follow(2*pi*periods, macroSteps*periods)"]
    - { if: rest > 0, steps: ["follow(rest, macroSteps)"] }
