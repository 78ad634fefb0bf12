description: No slope, which is Godunov's method of first order
source: Godunov, Mat. Sbornik 47 (1959) 271-306
limiter: 0
