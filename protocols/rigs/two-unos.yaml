description: Any computer and two Arduino Unos, one with GRBL and one with Rig's firmware. Set the ports, then calibrate.
axes:
  pitch: {min: -360, max: 360, max_speed: 25, max_acceleration: 100}
  roll: {min: -180, max: 180, max_speed: 25, max_acceleration: 100}
# `rig doctor` lists the ports. A name under /dev/serial/by-id follows its board from socket to socket.
table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}
encoder:
  driver: harp
  port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO
  pitch: {channel: 0}
  roll: {channel: 1}
discriminator: {driver: harp, port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO}
