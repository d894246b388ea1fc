// Holds the table when the host goes quiet, by pulling D7, and so GRBL's A1, low. The LED on D13 shows a hold.
//
// GRBL enters a hold on the falling edge even when idle, and then accepts no motion. So the pin floats from power-up,
// and only a host that armed the watchdog and did not disarm it can trip it.
#pragma once

#include <stdint.h>

enum { HOLD_OFF, HOLD_ARMED, HOLD_TRIPPED };

uint8_t hold_state(void);
void hold_release(void);

// Arms the watchdog or restarts its time. A trip stays until it is released, so the host cannot miss it.
void hold_feed(void);

// Call it from a timer's interrupt, so that a hung main loop holds the table too.
void hold_elapse(uint8_t milliseconds);
