name: thermostat
description: A rod that is heated at one end, in proportion to how far a sensor at the other reads below its setting
equations: ["u_t = u_xx"]
parameters: { setting: 20, k: pi/3, gain: k*sin(k) } # the gain at which this mode decays alone
domain: { x: [0, 1] }
time: [0, 2]
initial: { u: exact }
boundary: { left: "-u_x = gain*(setting - at(u, 1))", right: u_x = 0 }
exact: { u: "setting - 5*exp(-k^2*t)*cos(k*(1 - x))" }
probes: { sensor: "at(u, 1)" }
