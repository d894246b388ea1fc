#include "hold.h"

#include <avr/io.h>
#include <util/atomic.h>

// A host that can recover from a trip asks for the brief wait. One for which a trip is fatal gets the long one.
#define PATIENCE_MS 750
#define BRIEF_PATIENCE_MS 200

static volatile uint8_t state;
static volatile uint16_t left_ms;

uint8_t hold_state(void) {
    return state;
}

void hold_release(void) {
    state = HOLD_OFF;
    DDRD &= ~_BV(PD7);
    PORTB &= ~_BV(PB5);
    DDRB |= _BV(PB5);
}

// The timer's interrupt uses it, and must stay short.
static inline __attribute__((always_inline)) void trip(void) {
    state = HOLD_TRIPPED;
    // Open drain: the pin is never driven high, so a hold button can share the wire.
    DDRD |= _BV(PD7);
    PORTB |= _BV(PB5);
}

static void feed(uint16_t patience_ms) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (state != HOLD_TRIPPED) {
            state = HOLD_ARMED;
            left_ms = patience_ms;
        }
    }
}

bool hold_obey(uint8_t command) {
    switch (command) {
    case HOLD_OFF:
        hold_release();
        return true;
    case HOLD_ARMED:
        feed(PATIENCE_MS);
        return true;
    case HOLD_ARMED_BRIEFLY:
        feed(BRIEF_PATIENCE_MS);
        return true;
    case HOLD_TRIPPED:
        trip();
        return true;
    default:
        return false;
    }
}

void hold_elapse(uint8_t milliseconds) {
    if (state != HOLD_ARMED) {
        return;
    }
    if (left_ms > milliseconds) {
        left_ms -= milliseconds;
    } else {
        trip();
    }
}
