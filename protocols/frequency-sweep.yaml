name: frequency-sweep
description: Sines from 0.2 to 2 Hz in roll, pitch and yaw, for a Bode plot.
# Each amplitude is near the largest that the default limits of 25 deg/s and 100 deg/s² allow.
steps:
  - {sine: {roll: 19, hz: 0.2, cycles: 3}, label: roll}
  - {sine: {roll: 7.5, hz: 0.5, cycles: 5}, label: roll}
  - {sine: {roll: 2.5, hz: 1, cycles: 10}, label: roll}
  - {sine: {roll: 0.6, hz: 2, cycles: 20}, label: roll}
  - {sine: {pitch: 19, hz: 0.2, cycles: 3}, label: pitch}
  - {sine: {pitch: 7.5, hz: 0.5, cycles: 5}, label: pitch}
  - {sine: {pitch: 2.5, hz: 1, cycles: 10}, label: pitch}
  - {sine: {pitch: 0.6, hz: 2, cycles: 20}, label: pitch}
  # With the right ear down, the pitch axle turns the head in yaw.
  - move: {roll: -90, speed: 25}
  - {sine: {pitch: 19, hz: 0.2, cycles: 3}, label: yaw}
  - {sine: {pitch: 7.5, hz: 0.5, cycles: 5}, label: yaw}
  - {sine: {pitch: 2.5, hz: 1, cycles: 10}, label: yaw}
  - {sine: {pitch: 0.6, hz: 2, cycles: 20}, label: yaw}
  - move: {roll: 0, speed: 25}
