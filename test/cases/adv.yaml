name: adv
equations: u_t + a*u_x = 0
parameters: { a: 1 }
domain: { x: [0, 2*pi] }
time: [0, 1]
initial: { u: exact }
boundary: periodic
exact: { u: sin(x - a*t) }
