name: maccormack
description: MacCormack's predictor and corrector, for any conservation law
source: MacCormack (1969), The effect of viscosity in hypervelocity impact cratering
notes:
  - On a linear equation in one dimension it is the Lax-Wendroff scheme, and it needs no Jacobian. It leaves wiggles at a shock, which can end a run as hard as Sod's tube.
  - In the plane its differences lean the same way along both axes, so a flow whose two speeds differ in sign grows slowly at any step.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  levels: { star: n+1 }
  definitions:
    forward: source - overAxes((flux[j+1] - flux[j])/h)
    backward: source - overAxes((flux[j] - flux[j-1])/h)
  formula:
    - u[star] = u[n] + dt*forward[n]
    - u[n+1] = (u[n] + u[star])/2 + dt/2*backward[star]
