// Spikes on D8 and samples of A0 to A2, counted and queued in one order by interrupts.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define CHANNELS 3

typedef struct {
    uint32_t count; // of the clock
    bool is_spike;
    uint16_t spikes; // so far, with those that did not fit in the queue
    uint16_t samples;
    uint16_t values[CHANNELS];
} event_t;

void sampling_start(void);
bool sampling_has_event(void);

// There must be one.
event_t sampling_take(void);
