description: The virtual rig that stands in when no rig is named, with every default written out.
axes:
  pitch: {min: -360, max: 360, max_speed: 25, max_acceleration: 100}
  roll: {min: -180, max: 180, max_speed: 25, max_acceleration: 100}
safety: {following_error: 3, travel_margin: 2, speed_margin: 0.25, speed_window: 0.25, stale: 0.2, give_up: 3}
head: {pitch: 0, roll: 0, yaw: 0}
table: {driver: virtual, lag: 0.01, static_error: 0.3}
encoder: {driver: virtual, noise: 0.5, nonlinearity: 0}
discriminator: {driver: virtual, dead_time: 0.0005, missed: 0, false: 0}
# The vector, f0, k and n are drawn from the seed unless they are given here.
unit: {kind: otolith, cv: 0.03, lead: 0}
