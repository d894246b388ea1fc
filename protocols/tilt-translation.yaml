name: tilt-translation
description: Four 0.5 Hz stimuli of 0.2 g that tell tilt from translation. Needs a sled, as on the virtual-sled rig.
steps:
  - hold: {seconds: 2}
  - sine: {sled: 0.199, hz: 0.5, cycles: 10}
    label: translation
  - sine: {roll: 11.5, hz: 0.5, cycles: 10}
    label: tilt
  # At the left end of its travel the sled accelerates to the right, which feels like left ear down.
  - sine: {roll: 11.5, sled: 0.199, hz: 0.5, cycles: 10}
    label: tilt-plus-translation
  - sine: {roll: 11.5, sled: -0.199, hz: 0.5, cycles: 10}
    label: tilt-minus-translation
