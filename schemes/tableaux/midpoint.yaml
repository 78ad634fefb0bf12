description: The implicit midpoint rule, symplectic
order: 2
nodes: [1/2]
