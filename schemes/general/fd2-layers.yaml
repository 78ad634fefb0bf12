name: fd2-layers
description: The flux form of second order, on a mesh with a node on each of the problem's interfaces
extends: fd2-flux
notes:
  - A contact resistance gets a node on either side, so that the output has both values.

space: { mesh: interfaces }
