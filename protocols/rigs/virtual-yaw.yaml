description: A virtual turntable, which only yaws, with a canal fibre that a turn to the left excites.
axes:
  pitch: none
  roll: none
  yaw: {min: -360, max: 360, max_speed: 120, max_acceleration: 1500}
unit: {kind: canal, like: macaque-regular, axis: [0, 0, 1]}
