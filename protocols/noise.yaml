name: noise
description: A rest, and then ten seconds of yaw noise to 20 Hz, five times. It needs a fast table, such as virtual-fast.
steps:
  - hold: {seconds: 10}
    label: rest
  - noise: {yaw: 20, to_hz: 20, seconds: 10, times: 5}
