name: pitch
steps: [{hold: {seconds: 1}}, {move: {pitch: 70, speed: 60}}, {move: {pitch: -70, speed: 60}}, {move: {pitch: 10, speed: 60}}]
