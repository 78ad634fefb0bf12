description: Forward Euler, explicit
order: 1
A: [[0]]
b: [1]
