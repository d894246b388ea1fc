name: identify
description: Tells a canal unit from an otolith unit in under a minute. `rig response` then gives each sine's gain and phase.
# Roll and yaw are each given twice, with gravity along different head axes: a canal answers the same both times.
# Pitch upright and yaw ear-down swing gravity alike: an otolith answers both in the same direction.
# At 0.625 Hz, 6.3 degrees reaches both the default speed limit and the default acceleration limit.
steps:
  - sine: {roll: 6.3, hz: 0.625, cycles: 3}
    label: roll-upright
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: pitch-upright
  - move: {roll: -90, speed: 25}
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: yaw-ear-down
  - move: {pitch: 90, speed: 25}
  - sine: {roll: 6.3, hz: 0.625, cycles: 3}
    label: roll-about-vertical
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: yaw-nose-down
  - move: {pitch: 0, roll: 0, speed: 25}
