name: compact4-semi-implicit
description: Fourth-order compact differences and three levels, with the nonlinearity explicit
source: Feng, Long time error analysis of the fourth-order compact finite difference methods for the nonlinear Klein-Gordon equation with weak nonlinearity
notes:
  - start = filtered keeps the first level bounded as m, the coefficient of u_tt, tends to zero. The paper's last two tables use it.
order: { space: 4, time: 2 }
parameters: { start: taylor }

space: { differences: { compact: [-1, 0, 1] } }
time:
  form: m*u_tt = linear + nonlinear + source
  formula: m*delta2(u, t) = dt^2*((linear[n+1] + linear[n-1])/2 + nonlinear[n] + source[n])
  start:
    choose: start
    cases:
      taylor: { taylor: 2 }
      filtered: { value: u + sqrt(m)*sin(dt/sqrt(m))*u_t + dt/2*sin(dt/m)*m*u_tt }
