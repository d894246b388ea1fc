name: frequency-sweep
description: Roll, then pitch, sines from 0.1 to 2 Hz about level, for a Bode plot.
# Amplitudes are the largest, up to 20 degrees, that the default limits of 25 deg/s and 100 deg/s² allow.
steps:
  - sine: {roll: 20, hz: 0.1, cycles: 3}
  - sine: {roll: 15, hz: 0.25, cycles: 4}
  - sine: {roll: 7.5, hz: 0.5, cycles: 6}
  - sine: {roll: 2.5, hz: 1, cycles: 12}
  - sine: {roll: 0.6, hz: 2, cycles: 24}
  - sine: {pitch: 20, hz: 0.1, cycles: 3}
  - sine: {pitch: 15, hz: 0.25, cycles: 4}
  - sine: {pitch: 7.5, hz: 0.5, cycles: 6}
  - sine: {pitch: 2.5, hz: 1, cycles: 12}
  - sine: {pitch: 0.6, hz: 2, cycles: 24}
