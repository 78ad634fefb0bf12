description: The Rosenbrock method of Verwer, Spee, Blom and Hundsdorfer with two stages, L-stable
source: Verwer, Spee, Blom and Hundsdorfer (1999), A second-order Rosenbrock method applied to photochemical dispersion problems, SIAM J. Sci. Comput. 20
order: 2
A: [[0, 0], [1, 0]]
Gamma: [[1 + sqrt(2)/2, 0], [-2 - sqrt(2), 1 + sqrt(2)/2]]
b: [1/2, 1/2]
embedded: { order: 1, b: [1, 0] }
