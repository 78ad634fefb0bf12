name: fd4-dopri5
description: Fourth-order central differences and Dormand and Prince's explicit pair, for steps chosen by a tolerance
notes:
  - It is explicit. On a stiff problem the tolerance is met by steps as short as stability needs.
order: { space: 4, time: 5 }

space: { differences: { order: 4 } }
time: { tableau: dopri5 }
