name: surface
description: Pitch sweeps at six rolls for a response surface, then a roll sweep that tests the fit's prediction.
steps:
  - move: {pitch: 360, speed: 10}
  - move: {roll: -30, speed: 20}
  - move: {pitch: 0, speed: 10}
  - move: {roll: -60, speed: 20}
  - move: {pitch: 360, speed: 10}
  - move: {roll: -90, speed: 20}
  - move: {pitch: 0, speed: 10}
  - move: {roll: 60, speed: 20}
  - move: {pitch: 360, speed: 10}
  - move: {roll: 30, speed: 20}
  - move: {pitch: 0, speed: 10}
  - move: {roll: -180, speed: 20}
  - move: {roll: 180, speed: 10}
    label: prediction
    fit: false
  - move: {roll: 0, speed: 20}
