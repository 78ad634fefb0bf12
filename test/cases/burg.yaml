name: burg
equations: u_t + diff(u^2/2, x) = 0
domain: { x: [0, 2*pi] }
time: [0, 0.5]
initial: { u: 1/2 + sin(x) }
boundary: periodic
invariants: { mass: u }
