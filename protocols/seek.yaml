name: seek
description: Chooses its own moves, and stops as soon as the 95% cone is 1 degree. It does not end level.
steps:
  - seek: {cone: 1, timeout: 60}
