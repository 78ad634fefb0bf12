description: A Rosenbrock pair of orders 3 and 2, both L-stable
source: Sandu, Verwer, Blom, Spee, Carmichael and Potra (1997), Benchmarking stiff ODE solvers for atmospheric chemistry problems II, Atmos. Environ. 31
order: 3
A: [[0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0], [3/4, -1/4, 1/2, 0]]
Gamma:
  - [1/2, 0, 0, 0]
  - [1, 1/2, 0, 0]
  - [-1/4, -1/4, 1/2, 0]
  - [1/12, 1/12, -2/3, 1/2]
b: [5/6, -1/6, -1/6, 1/2]
embedded: { order: 2, b: [3/4, -1/4, 1/2, 0] }
