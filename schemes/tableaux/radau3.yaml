description: Radau IIA with three stages, L-stable
order: 5
nodes: [(4 - sqrt(6))/10, (4 + sqrt(6))/10, 1]
