description: Heun's method, the explicit trapezoidal rule
order: 2
A: [[0, 0], [1, 0]]
b: [1/2, 1/2]
