#include "clock.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#define COUNTS_PER_SECOND 2000000L
#define COUNTS_PER_TICK 64

static volatile uint16_t overflows;
static volatile bool beacon_due;
static uint32_t seconds;
static uint32_t second_began;

ISR(TIMER1_OVF_vect) {
    overflows++;
}

ISR(TIMER0_OVF_vect) {
    beacon_due = true;
}

void clock_start(void) {
    // The bootloader leaves Timer1 running. Input capture is on the rising edge, with the noise canceller.
    TCCR1A = 0;
    TCCR1B = _BV(ICNC1) | _BV(ICES1) | _BV(CS11);
    TIMSK1 = _BV(TOIE1);

    TCCR0B = _BV(CS02) | _BV(CS00);
    TIMSK0 = _BV(TOIE0);
}

uint32_t clock_widen(uint16_t timer) {
    uint16_t high = overflows;
    // An overflow whose interrupt is still waiting came before a small value, and after a large one.
    if (bit_is_set(TIFR1, TOV1) && timer < 0x8000) {
        high++;
    }
    return (uint32_t)high << 16 | timer;
}

stamp_t clock_stamp(uint32_t count) {
    // Differences survive the count's wrap, every 36 minutes.
    while ((int32_t)(count - second_began) < 0) {
        second_began -= COUNTS_PER_SECOND;
        seconds--;
    }
    while (count - second_began >= COUNTS_PER_SECOND) {
        second_began += COUNTS_PER_SECOND;
        seconds++;
    }
    uint32_t within = count - second_began;
    return (stamp_t){.seconds = seconds, .ticks = within / COUNTS_PER_TICK, .micros = within % COUNTS_PER_TICK / 2};
}

stamp_t clock_now(void) {
    uint32_t count = 0;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        count = clock_widen(TCNT1);
    }
    return clock_stamp(count);
}

bool clock_take_beacon(void) {
    bool due = beacon_due;
    if (due) {
        beacon_due = false;
    }
    return due;
}

void clock_set_seconds(uint32_t value) {
    seconds += value - clock_now().seconds;
}
