name: characterise
description: Names any fibre. A short rest, a seek to a cone that suits its kind and regularity, and back to level.
steps:
  - hold: {seconds: 1.5}
    label: rest
  - seek: {cone: auto, timeout: 60}
  - move: {pitch: 0, roll: 0, speed: max}
