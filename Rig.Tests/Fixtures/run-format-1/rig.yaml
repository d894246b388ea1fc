axes:
  pitch: {max_speed: 90, max_acceleration: 900}
  roll: {max_speed: 90, max_acceleration: 900}
head: {pitch: 10}
unit: {vector: [0.6, 0.8, 0], f0: 20, k: 80, n: 1.2}
