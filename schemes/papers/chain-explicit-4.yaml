name: chain-explicit-4
description: Fourth order at Courant number 1, explicit, by the chain rule
extends: chain-implicit-4
order: { space: 4, time: 4 }
time: { velocity: [-3, 0] }
