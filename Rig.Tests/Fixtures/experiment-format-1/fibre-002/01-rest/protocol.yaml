name: rest
steps: [{hold: {seconds: 1}}]
