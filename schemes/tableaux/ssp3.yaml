description: The explicit strong-stability-preserving method of Shu and Osher
order: 3
A: [[0, 0, 0], [1, 0, 0], [1/4, 1/4, 0]]
b: [1/6, 1/6, 2/3]
