// Holds the table when the host says so or goes quiet, by pulling D7, and so GRBL's A1, low. The LED on D13 shows it.
//
// GRBL enters a hold on the falling edge even when idle, and then accepts no motion. So the pin floats from power-up,
// and only a host that armed the watchdog and did not disarm it can trip it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The host writes any of these, and reads one of the first three.
enum { HOLD_OFF, HOLD_ARMED, HOLD_TRIPPED, HOLD_ARMED_BRIEFLY };

uint8_t hold_state(void);
void hold_release(void);

// Carries out the host's command; false if there is no such command. Arming again restarts the watchdog's time. A trip
// stays until it is released, so the host cannot miss it.
bool hold_obey(uint8_t command);

// Call it from a timer's interrupt, so that a hung main loop holds the table too.
void hold_elapse(uint8_t milliseconds);
