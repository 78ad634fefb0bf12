name: special
equations: u_t = (2 + dn(x, 0.5))*u_xx + erf(x)*u - erfc(t)*u^2 + sn(x, 0.3)*cn(t, 0.3)
domain: { x: [0, ellipticK(0.5)] }
time: [0, 0.5]
initial: { u: sech(x) }
boundary: { left: u_x = 0, right: u_x + tanh(ellipticK(0.5))*u = 0 }
invariants: { mass: u }
