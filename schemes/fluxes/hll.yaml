description: One state between the slowest and the fastest wave, with Davis's estimates of their speeds
source: Harten, Lax and van Leer, SIAM Review 25 (1983) 35-61
definitions:
  sL: min(slowest(uL), slowest(uR), 0)
  sR: max(fastest(uL), fastest(uR), 0)
formula: "sR > sL ? (sR*f(uL) - sL*f(uR) + sL*sR*(uR - uL))/(sR - sL) : (f(uL) + f(uR))/2"
