name: later
equations: w_t = w_xx
domain: { x: [0, 2*pi] }
time: [0, 0.1]
initialFrom: coupled.json
initial: { w: u + v }
boundary: periodic
