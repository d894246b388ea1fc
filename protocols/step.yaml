name: step
description: A 30 degree step nose down and back, to show how the unit adapts.
steps:
  - hold: {seconds: 10}
    label: rest
  - move: {pitch: 30, speed: 25}
  - hold: {seconds: 20}
    label: tilted
  - move: {pitch: 0, speed: 25}
  - hold: {seconds: 10}
