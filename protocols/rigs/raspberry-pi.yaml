description: A Raspberry Pi with an MCP3008, spikes and a stop button on GPIO, and an Uno with GRBL. Set the port, then calibrate.
axes:
  pitch: {min: -360, max: 360, max_speed: 25, max_acceleration: 100}
  roll: {min: -180, max: 180, max_speed: 25, max_acceleration: 100}
table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}
encoder:
  driver: mcp3008
  bus: 0
  chip_select: 0
  pitch: {channel: 0}
  roll: {channel: 1}
# Lines are GPIO (BCM) numbers, not places on the header. They take 3.3 V at most.
discriminator: {driver: gpio, line: 17}
stop_button: {pin: 27}   # normally closed, to ground
