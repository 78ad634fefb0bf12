name: peaceman-rachford
description: Two half steps, each implicit along one axis, for diffusion and transport in the plane
source: Peaceman and Rachford (1955), The numerical solution of parabolic and elliptic differential equations
notes:
  - It has two parts, so it takes no third axis and no mixed derivative. douglas and hundsdorfer-verwer do.
  - Reactions and sources go with x, so both half steps take them at the half level.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  form: u_t = along_x + along_y + reaction + source
  definitions: { F1: along_x + reaction + source, F2: along_y }
  formula:
    - u[n+1/2] = u[n] + dt/2*(F1[n+1/2] + F2[n])
    - u[n+1] = u[n+1/2] + dt/2*(F1[n+1/2] + F2[n+1])
