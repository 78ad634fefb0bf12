name: fd2-ros3p
description: Second-order central differences and a Rosenbrock method of order 3, with one factorization and no iteration a step
source: Lang and Verwer (2001), ROS3P - an accurate third-order Rosenbrock solver designed for parabolic problems, BIT 41
order: { space: 2, time: 3 }

space: { differences: { order: 2 } }
time: { tableau: ros3p }
