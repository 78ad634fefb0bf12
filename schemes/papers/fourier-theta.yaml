name: fourier-theta
description: Fourier-Galerkin method with the theta method, solved by fixed-point iteration
source: Iwata and Takei, Numerical scheme based on the spectral method for calculating nonlinear hyperbolic evolution equations
notes:
  - modes is the highest wave number that is kept; 0 keeps the most for which quadratic terms have no aliasing. A polynomial of degree M has none if cells > (M + 1)*modes.
  - The paper lags every term (lag = all), which converges only while theta*dt times the highest frequency is below 1. Lagging only the nonlinear terms gives the same solution, with no such limit.
parameters: { modes: 0, theta: 1/2, lag: nonlinear }

space:
  fourier: { modes: "modes > 0 ? modes : floor((cells - 1)/3)" }
time: { tableau: { theta: theta } }
linearize:
  rule: fixed-point
  lag: { choose: lag, cases: { nonlinear: nonlinear, all: all } }
