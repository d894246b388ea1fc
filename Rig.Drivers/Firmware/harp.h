// Frames of the Harp binary protocol. Harp and the AVR are both little-endian, so values go out as they lie in memory.
#pragma once

#include "clock.h"

#include <stdbool.h>
#include <stdint.h>

enum { HARP_READ = 1, HARP_WRITE = 2, HARP_EVENT = 3, HARP_ERROR = 8 };
enum { HARP_U8 = 1, HARP_U16 = 2, HARP_U32 = 4 };

#define HARP_NAME_BYTES 25

typedef struct {
    uint8_t message;
    uint8_t address;
    uint8_t word;
    uint8_t size;
    const void *payload;
} frame_t;

// Takes one byte from the host. If it completes a request, that is valid until the next call.
bool harp_receive(uint8_t byte, frame_t *request);

void harp_send(frame_t frame, stamp_t stamp);

// Of the stamp as it is sent, and then of the bytes. Harp's own checksum passes one corrupt frame in 256.
uint16_t harp_crc(stamp_t stamp, const void *bytes, uint8_t size);
