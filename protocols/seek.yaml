name: seek
description: Chooses its own moves until the 95% cone is 1 degree, and then returns to level.
steps:
  - seek: {cone: 1, timeout: 60}
  - move: {pitch: 0, roll: 0, speed: max}
