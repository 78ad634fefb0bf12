name: wu-ricker-source-3d
description: "Seismic Ricker point source at the centre of a uniform 2 km cube with reflecting walls; metres and seconds (Problem 6)"
equations: ["u_tt = v^2*(u_xx + u_yy + u_zz)"]
parameters: { v: 2000, fp: 20, delay: 0.1 }
definitions: { r: "sqrt((x - 1000)^2 + (y - 1000)^2 + (z - 1000)^2)" }
domain: { x: [0, 2000], y: [0, 2000], z: [0, 2000] }
time: [0, 0.7]
initial: { u: "0", u_t: "0" }
boundary: { all: ["u = 0"] }
pointSources:
  [{ field: "u", at: [1000, 1000, 1000], amplitude: "(1 - 2*pi^2*fp^2*(t - delay)^2)*exp(-pi^2*fp^2*(t - delay)^2)" }]
freeSpace: { u: "(1 - 2*pi^2*fp^2*(t - r/v - delay)^2)*exp(-pi^2*fp^2*(t - r/v - delay)^2)/(4*pi*v^2*r)" }
