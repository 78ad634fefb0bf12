name: trig-cubic-cn
description: Trigonometric cubic B-spline collocation, Crank-Nicolson and one linearized solve a step
source: Tok Onarcan, Adar and Dag (2018), Trigonometric cubic B-spline collocation algorithm for numerical solutions of reaction-diffusion equation systems
notes:
  - The basis needs h < 2*pi/3. It does not hold constants, so results depend on the unit of length and diffusion loses a little mass.
order: { space: 2, time: 2 }
parameters: { initialEnds: slope }

space: { basis: { trigonometric: 3 }, collocate: knots }
time: { tableau: trapezoid }
linearize: taylor
boundary:
  dirichlet: collocate
  fit:
    choose: initialEnds
    cases: { slope: [u_x], natural: [u_xx = 0] }
