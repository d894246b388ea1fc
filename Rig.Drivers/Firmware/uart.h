// The serial port, at 1,000,000 baud and 8N1.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void uart_start(void);
bool uart_has_byte(void);

// There must be one.
uint8_t uart_take(void);

// Waits for room. An interrupt for each byte would cost more than the 10 us that it lasts.
void uart_send(uint8_t byte);
