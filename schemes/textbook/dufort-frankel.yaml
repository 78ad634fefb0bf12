name: dufort-frankel
description: Second-order central differences and Du Fort and Frankel's explicit three-level rule for diffusion
source: Du Fort and Frankel (1953), Stability conditions in the numerical treatment of parabolic differential equations, Math. Tables Aids Comput. 7, 135-152
notes:
  - It is leapfrog, with the node's own value in each second difference replaced by its mean over the outer levels. The formula says so in the form of Gottlieb and Gustafsson (1976), which holds for any stencil.
  - On pure diffusion any step is stable, but the error has a term in dt^2/h^2, so dt must shrink faster than h.
  - Other terms are taken by leapfrog, under which a term that damps can make a second mode grow.
order: { space: 2, time: 2 }

space: { differences: { order: 2 } }
time:
  form: u_t = diffusion + N
  formula: u[n+1] - u[n-1] = 2*dt*u_t[n] + dt/2*zigzag(diffusion)*delta2(u, t)
  start: { formula: "u[n+1] = u[n] + dt*u_t[n+1/2]" }
