description: Radau IIA with two stages, L-stable
order: 3
nodes: [1/3, 1]
