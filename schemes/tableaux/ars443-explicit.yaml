description: The explicit half of Ascher, Ruuth and Spiteri's pair (4,4,3)
source: Ascher, Ruuth and Spiteri (1997), Implicit-explicit Runge-Kutta methods for time-dependent partial differential equations, Appl. Numer. Math. 25
order: 3
A:
  - [0, 0, 0, 0, 0]
  - [1/2, 0, 0, 0, 0]
  - [11/18, 1/18, 0, 0, 0]
  - [5/6, -5/6, 1/2, 0, 0]
  - [1/4, 7/4, 3/4, -7/4, 0]
b: [1/4, 7/4, 3/4, -7/4, 0]
