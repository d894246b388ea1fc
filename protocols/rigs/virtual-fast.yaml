description: A virtual rig with every axis, fast enough for noise and sines to 20 Hz, with a fine encoder and a canal fibre.
axes:
  pitch: {min: -360, max: 360, max_speed: 200, max_acceleration: 10000}
  roll: {min: -180, max: 180, max_speed: 200, max_acceleration: 10000}
  yaw: {min: -360, max: 360, max_speed: 400, max_acceleration: 20000}
  sled: {min: -0.3, max: 0.3, max_speed: 1, max_acceleration: 10}   # metres
table: {driver: virtual, lag: 0.002}
encoder: {driver: virtual, bits: 16}
unit: {kind: canal, like: macaque-regular, axis: [0, 0, 1]}
