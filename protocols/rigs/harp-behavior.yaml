description: A bought Harp Behavior board for position and spikes, and an Uno with GRBL. Set the ports, then calibrate.
axes:
  pitch: {min: -360, max: 360, max_speed: 25, max_acceleration: 100}
  roll: {min: -180, max: 180, max_speed: 25, max_acceleration: 100}
table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}
encoder:
  driver: harp
  port: /dev/serial/by-id/NAME-OF-THE-HARP-BOARD
  board: behavior   # or hobgoblin
  pitch: {channel: 0}
  roll: {channel: 1}
# Spikes go to DI3. A board of version 1 has neither that nor a second analog input.
discriminator: {driver: harp, port: /dev/serial/by-id/NAME-OF-THE-HARP-BOARD, input: 3}
