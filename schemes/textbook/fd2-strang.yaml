name: fd2-strang
description: Strang splitting into reaction, convection and the rest, each with its own rule, on any space
source: Strang (1968), On the construction and comparison of difference schemes
notes:
  - The rules are of order 3, so the leading error in time is that of the splitting alone.
  - The rest is diffusion, higher derivatives and sources. A problem may name the parts itself, and one that it lacks is left out.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  parts:
    reaction: { tableau: radau2 }
    convection: { tableau: ssp3 }
    rest: { tableau: radau2 }
  split: [reaction(dt/2), convection(dt/2), rest(dt), convection(dt/2), reaction(dt/2)]
