// The board's one clock. Interrupts take cheap half-microsecond counts, and the main loop turns them into Harp time.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t seconds;
    uint16_t ticks; // of 32 us
    uint8_t micros; // past the tick
} stamp_t;

void clock_start(void);

// Widens a value of Timer1 from the last 16 ms to 32 bits. Interrupts must be off.
uint32_t clock_widen(uint16_t timer);

// The count must be recent. Only the main loop may call these.
stamp_t clock_stamp(uint32_t count);
stamp_t clock_now(void);
void clock_set_seconds(uint32_t value);

// True once in each 16.384 ms. Samples can all wait equally long for USB's 1 ms frames, which would bias the host's
// idea of this clock. A stamp sent at this period meets the frames at every phase, so some get through at once.
bool clock_take_beacon(void);
