description: The explicit midpoint rule
order: 2
A: [[0, 0], [1/2, 0]]
b: [0, 1]
