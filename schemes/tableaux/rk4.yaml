description: The classical explicit Runge-Kutta method
order: 4
A:
  - [0, 0, 0, 0]
  - [1/2, 0, 0, 0]
  - [0, 1/2, 0, 0]
  - [0, 0, 1, 0]
b: [1/6, 1/3, 1/3, 1/6]
