description: Gauss-Legendre with three stages, symplectic
order: 6
nodes: [1/2 - sqrt(15)/10, 1/2, 1/2 + sqrt(15)/10]
