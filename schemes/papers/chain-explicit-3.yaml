name: chain-explicit-3
description: Third order at Courant number 1, explicit, by the chain rule
extends: chain-implicit-4
order: { space: 3, time: 3 }
time: { velocity: [-1, 0] }
