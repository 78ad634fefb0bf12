name: yee
description: Second-order differences that are staggered in space and in time, for first-order wave systems
source: "K. S. Yee, Numerical solution of initial boundary value problems involving Maxwell's equations in isotropic media, IEEE Trans. Antennas Propag. 14 (1966) 302-307"
notes:
  - The step must keep c*dt/h <= 1/sqrt(dimensions).
  - One group of fields lives at the half levels. It takes half a step at each end of a step, so every field starts and is reported at whole levels.
order: { space: 2, time: 2 }

space: { differences: { order: 2, staggered: true, conservative: true } }
time: { staggered: [1/2, 1, 1/2] }
