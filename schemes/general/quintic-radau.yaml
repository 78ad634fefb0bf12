name: quintic-radau
description: Quintic B-spline collocation and three-stage Radau IIA, for stiff problems and high accuracy
notes:
  - Boundary data that vary in time lower the order in time to about 4.
order: { space: 4, time: 5 }

space: { basis: { bspline: 5 }, collocate: knots }
time: { tableau: radau3 }
linearize: newton
