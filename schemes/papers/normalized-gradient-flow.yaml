name: normalized-gradient-flow
description: Descends the energy of Schrödinger equations at fixed masses, to a bound state
source: "Mauser, Zhang and Zhao, On the rotating nonlinear Klein-Gordon equation: non-relativistic limit and numerical methods"
notes:
  - The paper gives only the method's name. This is a stabilized semi-implicit Euler step, whose fixed points do not depend on tau.
  - It finds a stationary state near its guess, which need not have the least energy. mu is its chemical potential.
parameters: { tau: 0.1, tolerance: 1e-4, maxSteps: 200000 }

space: { fourier: true }
time:
  form: u_t = stiff + N(u, u_x, x)
  requires:
    "abs(kinetic) > 0": "the equation is not of Schrödinger's kind: it has no dispersion."
    "abs(re(at(L, 1))) <= 0": "the equation is not of Schrödinger's kind: it damps or amplifies."
  definitions:
    kinetic: im(at(L, 1) - at(L, 0))
    unit: i*sign(kinetic) # u_t = unit*H*u, with H bounded below
    potential: re((coefficient(N, u) + at(L, 0))/unit)
    drift: abs(coefficient(N, u_x))^2 + abs(coefficient(N, u_y))^2 + abs(coefficient(N, u_z))^2
  flows:
    normalize: ["u = u*sqrt(mass/integral(abs(u)^2))"]
  steps:
    - Hu = L*u/unit
    - Hu = Hu + N/unit
    - mu = re(integral(conj(u)*Hu))/mass
    - Hu = Hu - mu*u
    - residual = largest(abs(Hu)); sigma = max(0, largest(potential + drift/(4*abs(kinetic)))/2)
    - u = u - Hu/(1/tau + sigma + re((L - at(L, 0))/unit))
    - normalize
  steady:
    first: [normalize]
    until: residual < tolerance
    limit: maxSteps
    report: [mu, residual]
