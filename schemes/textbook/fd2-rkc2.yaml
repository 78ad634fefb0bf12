name: fd2-rkc2
description: Second-order central differences and the explicit Runge-Kutta-Chebyshev method, for diffusion with long steps
source: Sommeijer, Shampine and Verwer (1998), RKC - an explicit solver for parabolic PDEs, J. Comput. Appl. Math. 88
order: { space: 2, time: 2 }
parameters: { damping: 2/13, stages: 0 } # 0 leaves the stages to the spectral radius

space: { differences: { order: 2 } }
time:
  stages: stages
  recurrence:
    - w0 = 1 + damping/s^2;  w1 = dT[s]/ddT[s]
    - T[0] = 1;  T[1] = w0;  T[j] = 2*w0*T[j-1] - T[j-2]
    - dT[0] = 0;  dT[1] = 1;  dT[j] = 2*T[j-1] + 2*w0*dT[j-1] - dT[j-2]
    - ddT[0] = 0;  ddT[1] = 0;  ddT[j] = 4*dT[j-1] + 2*w0*ddT[j-1] - ddT[j-2]
    - b[0] = b[2];  b[1] = b[2];  b[j] = ddT[j]/dT[j]^2;  a[j] = 1 - b[j]*T[j]
    - mu[j] = 2*w0*b[j]/b[j-1];  nu[j] = -b[j]/b[j-2];  m[j] = 2*w1*b[j]/b[j-1]
    - u[1] = u[0] + b[1]*w1*dt*u_t[0]
    - u[j] = (1 - mu[j] - nu[j])*u[0] + mu[j]*u[j-1] + nu[j]*u[j-2] + m[j]*dt*(u_t[j-1] - a[j-1]*u_t[0])
