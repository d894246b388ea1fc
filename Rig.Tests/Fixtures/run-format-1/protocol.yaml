name: stored
steps:
  - hold: {spikes: 500, timeout: 1.5}
    label: rest
  - move: {pitch: 120, speed: 90}
  - move: {pitch: -30, roll: 120, speed: 90}
  - sine: {roll: 5, hz: 2, cycles: 6}
  - move: {pitch: 0, roll: 0, speed: 90}
    label: home
    fit: false
