description: A table that its own controller, or a hand, moves. One Uno with Rig's firmware watches it, and Rig cannot stop it. Set the port, then calibrate.
# Past these, Rig raises an alarm and goes on recording.
axes:
  pitch: {min: -180, max: 180, max_speed: 60}
  roll: {min: -180, max: 180, max_speed: 60}
table: {driver: external}
encoder:
  driver: harp
  port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO
  pitch: {channel: 0}
  roll: {channel: 1}
discriminator: {driver: harp, port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO}
