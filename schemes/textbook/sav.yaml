name: sav
description: Second-order differences in flux form and a scalar auxiliary variable, for gradient flows, with linear solves of constant coefficients
source: Shen, Xu and Yang (2018), The scalar auxiliary variable (SAV) approach for gradient flows, J. Comput. Phys. 353, 407-416
notes:
  - This is the Crank-Nicolson form, with a first-order half step for the value at which the force is taken.
  - Its own energy never rises where the operator in space is symmetric, whatever dt is. That does not make a long step accurate.
  - The potential is 0 at the bottom of its deepest well. C must keep E positive, so raise it if the potential has no lower bound.
order: { space: 2, time: 2 }
parameters: { C: 1 }

space: { differences: { order: 2, conservative: true } }
time:
  levels: { bar: n+1/2, mid: n+1/2 }
  definitions: { E: integral(bulk + C), b: "force[bar]/sqrt(E[bar])" }
  carry: { r: sqrt(E) }
  formula:
    - mu[bar] = Lu[bar] + force[n]
    - u[bar] = u[n] + dt/2*u_t[bar]
    - mu[mid] = Lu[mid] + r[n+1/2]*b
    - u[mid] = u[n] + dt/2*u_t[mid]
    - r[n+1] = r[n] + integral(b*(u[mid] - u[n]))
    - u[n+1] = 2*u[mid] - u[n]
  dissipates: { energy: integral(quadratic - C) + r^2 }
