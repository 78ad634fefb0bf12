name: fd2-flux
description: Second-order differences in flux form, with an L-stable pair of order 4
notes:
  - What the problem writes as diff(flux, x) or laplacian(e) is differenced whole, so a coefficient may jump or vanish. The data are averaged in a cell that holds a jump, so the order holds wherever a layer begins.
order: { space: 2, time: 4 }

space: { differences: { order: 2, conservative: true } }
time: { tableau: esdirk4 }
