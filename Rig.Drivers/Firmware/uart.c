#include "uart.h"

#include <avr/interrupt.h>

#define BITS_PER_SECOND 1000000UL
#define BUFFER_LENGTH 128 // divides 256

static volatile uint8_t buffer[BUFFER_LENGTH];
static volatile uint8_t added;
static volatile uint8_t taken;

ISR(USART_RX_vect) {
    uint8_t byte = UDR0;
    if ((uint8_t)(added - taken) < BUFFER_LENGTH) {
        buffer[added++ % BUFFER_LENGTH] = byte;
    }
}

void uart_start(void) {
    UCSR0A = _BV(U2X0);
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UBRR0 = F_CPU / 8 / BITS_PER_SECOND - 1;
    UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

bool uart_has_byte(void) {
    return added != taken;
}

uint8_t uart_take(void) {
    uint8_t byte = buffer[taken % BUFFER_LENGTH];
    taken++;
    return byte;
}

void uart_send(uint8_t byte) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
}
