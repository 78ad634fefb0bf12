name: onarcan-schnakenberg
description: "Schnakenberg Turing pattern on the printed interval"
equations: ["u_t = u_xx + g*(a - u + u^2*v)", "v_t = d*v_xx + g*(b - u^2*v)"]
parameters: { a: 0.126779, b: 0.792366, d: 10, g: 10000 }
definitions:
  {
    s: "cos(2*pi*x)/1 + cos(4*pi*x)/2 + cos(6*pi*x)/3 + cos(8*pi*x)/4 + cos(10*pi*x)/5 + cos(12*pi*x)/6 + cos(14*pi*x)/7 + cos(16*pi*x)/8 + cos(18*pi*x)/9 + cos(20*pi*x)/10 + cos(22*pi*x)/11 + cos(24*pi*x)/12 + cos(26*pi*x)/13 + cos(28*pi*x)/14 + cos(30*pi*x)/15 + cos(32*pi*x)/16 + cos(34*pi*x)/17 + cos(36*pi*x)/18 + cos(38*pi*x)/19 + cos(40*pi*x)/20 + cos(42*pi*x)/21 + cos(44*pi*x)/22 + cos(46*pi*x)/23 + cos(48*pi*x)/24 + cos(50*pi*x)/25",
  }
domain: { x: [-1, 1] }
time: [0, 2.5]
initial: { u: "0.919145 + 0.001*s", v: "0.937903 + 0.001*s" }
boundary: { all: ["u_x = 0", "v_x = 0"] }
