name: taylor-implicit-4
description: Fourth order at Courant number 1, from the mean of the source over the characteristic diamond
source: Hernandez Encinas, Martin-Vaquero, Queiruga-Dios and Gayoso-Martinez (2015), Efficient high-order finite difference methods for nonlinear Klein-Gordon equations I
notes:
  - The step is not free. It is h over the wave speed, and any other is refused.
  - The paper calls the family stable. Where dq/du < 0, as for an ordinary mass term, a checkerboard mode grows however small h is.
  - The sixth-order schemes are fifth order with the paper's start. start = exact restores the sixth.
order: { space: 4, time: 4 }
parameters: { start: taylor }

space: { differences: { order: 2 } }
time:
  form: u_tt = c2*u_xx + q(u, x, t)
  step: h/sqrt(c2)
  formula: u[j,n+1] = u[j-1,n] + u[j+1,n] - u[j,n-1] + dt^2*diamond(q, 4, n+1)
  start:
    choose: start
    cases:
      taylor: { taylor: 5, next: taylor-implicit-4 }
      exact: exact
boundary: { only: [dirichlet, periodic] }
