description: Crouzeix's singly diagonally implicit method with two stages, A-stable
order: 3
A: [[1/2 + sqrt(3)/6, 0], [-sqrt(3)/3, 1/2 + sqrt(3)/6]]
b: [1/2, 1/2]
