name: static-tilts
description: Holds 30 degrees apart, out to 90 degrees each way in pitch and then in roll. Never upside down.
steps:
  - hold: {seconds: 5}
  - move: {pitch: 30, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: 60, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: 90, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: -30, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: -60, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: -90, speed: 20}
  - hold: {seconds: 5}
  - move: {pitch: 0, roll: 30, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: 60, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: 90, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: -30, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: -60, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: -90, speed: 20}
  - hold: {seconds: 5}
  - move: {roll: 0, speed: 20}
