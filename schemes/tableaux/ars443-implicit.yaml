description: The implicit, L-stable half of Ascher, Ruuth and Spiteri's pair (4,4,3)
source: Ascher, Ruuth and Spiteri (1997), Implicit-explicit Runge-Kutta methods for time-dependent partial differential equations, Appl. Numer. Math. 25
order: 3
A:
  - [0, 0, 0, 0, 0]
  - [0, 1/2, 0, 0, 0]
  - [0, 1/6, 1/2, 0, 0]
  - [0, -1/2, 1/2, 1/2, 0]
  - [0, 3/2, -3/2, 1/2, 1/2]
b: [0, 3/2, -3/2, 1/2, 1/2]
