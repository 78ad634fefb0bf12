name: fd4-esdirk4
description: Fourth-order central differences and an L-stable implicit pair, for stiff problems with steps chosen by a tolerance
notes:
  - Boundary data that vary in time lower the order in time to about 3.
order: { space: 4, time: 4 }

space: { differences: { order: 4 } }
time: { tableau: esdirk4 }
linearize: newton
