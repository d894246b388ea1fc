#include "hold.h"

#include <avr/io.h>
#include <util/atomic.h>

#define PATIENCE_MS 750

static volatile uint8_t state;
static volatile uint16_t quiet_ms;

uint8_t hold_state(void) {
    return state;
}

void hold_release(void) {
    state = HOLD_OFF;
    DDRD &= ~_BV(PD7);
    PORTB &= ~_BV(PB5);
    DDRB |= _BV(PB5);
}

void hold_feed(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (state != HOLD_TRIPPED) {
            state = HOLD_ARMED;
            quiet_ms = 0;
        }
    }
}

void hold_elapse(uint8_t milliseconds) {
    if (state != HOLD_ARMED) {
        return;
    }
    quiet_ms += milliseconds;
    if (quiet_ms >= PATIENCE_MS) {
        state = HOLD_TRIPPED;
        // Open drain: the pin is never driven high, so a hold button can share the wire.
        DDRD |= _BV(PD7);
        PORTB |= _BV(PB5);
    }
}
