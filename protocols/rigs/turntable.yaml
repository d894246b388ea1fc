description: A table that only yaws, on two Arduino Unos, one with GRBL and one with Rig's firmware. Set the ports, then calibrate.
axes:
  pitch: none
  roll: none
  yaw: {min: -180, max: 180, max_speed: 60, max_acceleration: 400}
# Yaw is on GRBL's Z motor.
table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}
encoder:
  driver: harp
  port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO
  yaw: {channel: 2}
discriminator: {driver: harp, port: /dev/serial/by-id/NAME-OF-THE-ACQUISITION-UNO}
