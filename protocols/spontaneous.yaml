name: spontaneous
description: Twenty seconds of resting discharge, for its rate and CV. `rig intervals` fits their law.
steps:
  - hold: {seconds: 20}
    label: rest
