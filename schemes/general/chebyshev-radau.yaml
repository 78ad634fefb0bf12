name: chebyshev-radau
description: Chebyshev collocation and three-stage Radau IIA, for smooth solutions on bounded intervals
notes:
  - cells is the degree of the polynomial. A periodic axis takes Fourier modes.
  - Boundary data that vary in time lower the order in time to about 4.
order: { time: 5 }

space: { chebyshev: true, fourier: true }
time: { tableau: radau3 }
