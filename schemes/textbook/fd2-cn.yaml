name: fd2-cn
description: Second-order central differences, Crank-Nicolson and Newton's method
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time: { tableau: trapezoid }
linearize: newton
