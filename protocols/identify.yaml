name: identify
description: Tells a canal unit from an otolith unit in under a minute. Follow it with `rig response`.
# Every turn is repeated, alone or in a sum, with gravity along another head axis. A canal answers the same each time.
# At 0.625 Hz, 6.3 degrees reaches both the default speed limit and the default acceleration limit.
steps:
  - sine: {roll: 6.3, hz: 0.625, cycles: 3}
    label: roll-upright
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: pitch-upright
  - move: {roll: -90, speed: 25}
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: yaw-ear-down
  - move: {pitch: 90, roll: -45, speed: 25}
  - sine: {roll: 6.3, hz: 0.625, cycles: 3}
    label: roll-about-vertical
  - sine: {pitch: 6.3, hz: 0.625, cycles: 4}
    label: oblique-nose-down
  - move: {pitch: 0, roll: 0, speed: 25}
