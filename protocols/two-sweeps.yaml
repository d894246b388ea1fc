name: two-sweeps
description: The two pitch sweeps of Loe, Tomko and Werner (1973), upright and right ear down.
steps:
  - move: {pitch: 360, speed: 10}
    label: first sweep
  - move: {roll: -90, speed: 20}
  - move: {pitch: 0, speed: 10}    # backward, which unwinds the cables and separates lead from direction
    label: second sweep
  - move: {roll: 0, speed: 20}
