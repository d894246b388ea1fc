name: spontaneous
description: Twenty seconds of resting discharge, for `rig intervals`.
steps:
  - hold: {seconds: 20}
    label: rest
