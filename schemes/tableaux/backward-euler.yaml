description: Backward Euler, L-stable
order: 1
nodes: [1]
