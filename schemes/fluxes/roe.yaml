description: Each wave of the Jacobian at the mean state is upwinded, with Harten and Hyman's entropy fix
source: Roe, J. Comput. Phys. 43 (1981) 357-372; Harten and Hyman, J. Comput. Phys. 50 (1983) 235-269
definitions:
  damping: max(abs(speed), speed - speedL, speedR - speed)
formula: (f(uL) + f(uR) - waves((uL + uR)/2, uR - uL, damping))/2
