description: A real table and encoder with a virtual unit, to rehearse without an animal. Set the ports, then calibrate.
axes:
  pitch: {min: -360, max: 360, max_speed: 25, max_acceleration: 100}
  roll: {min: -180, max: 180, max_speed: 25, max_acceleration: 100}
table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}
encoder:
  driver: harp
  port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO
  pitch: {channel: 0}
  roll: {channel: 1}
# The unit feels the pose that the encoder measures. Its runs are marked simulated.
discriminator: {driver: virtual}
unit: {kind: otolith}
