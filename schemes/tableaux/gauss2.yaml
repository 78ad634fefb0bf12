description: Gauss-Legendre with two stages, symplectic
order: 4
nodes: [1/2 - sqrt(3)/6, 1/2 + sqrt(3)/6]
