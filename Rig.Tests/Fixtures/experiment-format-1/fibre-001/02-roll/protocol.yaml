name: roll
steps: [{move: {roll: 70, speed: 60}}, {move: {roll: -70, speed: 60}}, {move: {roll: 0, speed: 60}}]
