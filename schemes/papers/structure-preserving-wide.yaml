name: structure-preserving-wide
description: The discrete variational derivative method, with central slopes in the energy
extends: structure-preserving-narrow
notes:
  - The central slope does not see a zigzag, so the odd and the even nodes are uncoupled and can drift apart in a long run.
space:
  energy: { slopes: [[-1, 0, 1]] }
