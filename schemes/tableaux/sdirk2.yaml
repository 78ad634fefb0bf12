description: Alexander's singly diagonally implicit method with two stages, L-stable
order: 2
A: [[1 - sqrt(2)/2, 0], [sqrt(2)/2, 1 - sqrt(2)/2]]
b: [sqrt(2)/2, 1 - sqrt(2)/2]
