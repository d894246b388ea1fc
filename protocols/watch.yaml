name: watch
description: Records for ten minutes, or until it is stopped, while something else moves an external table.
steps:
  - hold: {seconds: 600}
