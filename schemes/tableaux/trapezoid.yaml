description: The trapezoidal rule (Crank-Nicolson), A-stable
order: 2
nodes: [0, 1]
