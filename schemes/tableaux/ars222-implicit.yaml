description: The implicit, L-stable half of Ascher, Ruuth and Spiteri's pair (2,2,2)
source: Ascher, Ruuth and Spiteri (1997), Implicit-explicit Runge-Kutta methods for time-dependent partial differential equations, Appl. Numer. Math. 25
order: 2
A: [[0, 0, 0], [0, 1 - sqrt(2)/2, 0], [0, sqrt(2)/2, 1 - sqrt(2)/2]]
b: [0, sqrt(2)/2, 1 - sqrt(2)/2]
