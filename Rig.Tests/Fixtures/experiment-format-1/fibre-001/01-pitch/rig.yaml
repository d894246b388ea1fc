axes:
  pitch: {max_speed: 60, max_acceleration: 200}
  roll: {max_speed: 60, max_acceleration: 200}
unit: {f0: 30, k: 60, n: 1}
