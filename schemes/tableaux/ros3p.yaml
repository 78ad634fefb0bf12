description: Lang and Verwer's Rosenbrock method of order 3, A-stable, which keeps its order with moving boundary data
source: Lang and Verwer (2001), ROS3P - an accurate third-order Rosenbrock solver designed for parabolic problems, BIT 41
order: 3
A: [[0, 0, 0], [1, 0, 0], [1, 0, 0]]
Gamma:
  - [1/2 + sqrt(3)/6, 0, 0]
  - [-1, 1/2 + sqrt(3)/6, 0]
  - [-1/2 - sqrt(3)/6, -1/2 - sqrt(3)/3, 1/2 + sqrt(3)/6]
b: [2/3, 0, 1/3]
embedded: { order: 2, b: [1/3, 1/3, 1/3] }
