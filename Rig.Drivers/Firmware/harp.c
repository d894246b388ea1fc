#include "harp.h"

#include "uart.h"

#include <string.h>
#include <util/crc16.h>

#define HEADER_BYTES 5
#define STAMP_BYTES 6 // the start of a stamp_t
#define PORT 255
#define STAMPED 0x10

static uint8_t received[HEADER_BYTES + STAMP_BYTES + HARP_NAME_BYTES + 1];
static uint8_t received_count;
static uint8_t answered_count;

static uint8_t checksum(const uint8_t *bytes, uint8_t size) {
    uint8_t sum = 0;
    while (size-- > 0) {
        sum += *bytes++;
    }
    return sum;
}

static void forget(uint8_t count) {
    received_count -= count;
    memmove(received, received + count, received_count);
}

bool harp_receive(uint8_t byte, frame_t *request) {
    if (answered_count > 0) {
        forget(answered_count);
        answered_count = 0;
    }
    received[received_count++] = byte;

    // There is no sync byte, so whatever is not a request is skipped one byte at a time.
    for (; received_count >= HEADER_BYTES; forget(1)) {
        uint8_t start = HEADER_BYTES + ((received[4] & STAMPED) ? STAMP_BYTES : 0);
        uint16_t size = received[1] + 2;
        bool is_request = received[0] == HARP_READ || received[0] == HARP_WRITE;
        if (!is_request || received[3] != PORT || size <= start || size > sizeof received) {
            continue;
        }
        if (received_count < size) {
            return false;
        }
        if (checksum(received, size - 1) == received[size - 1]) {
            *request = (frame_t){.message = received[0],
                                 .address = received[2],
                                 .word = received[4] & ~STAMPED,
                                 .size = size - start - 1,
                                 .payload = received + start};
            answered_count = size;
            return true;
        }
    }
    return false;
}

static uint8_t send(const void *bytes, uint8_t size, uint8_t sum) {
    for (const uint8_t *byte = bytes; size-- > 0; byte++) {
        uart_send(*byte);
        sum += *byte;
    }
    return sum;
}

void harp_send(frame_t frame, stamp_t stamp) {
    const uint8_t header[HEADER_BYTES] = {frame.message, HEADER_BYTES + STAMP_BYTES + frame.size - 1, frame.address,
                                          PORT, frame.word | STAMPED};
    uint8_t sum = send(header, HEADER_BYTES, 0);
    sum = send(&stamp, STAMP_BYTES, sum);
    uart_send(send(frame.payload, frame.size, sum));
}

static uint16_t update_crc(uint16_t crc, const void *bytes, uint8_t size) {
    for (const uint8_t *byte = bytes; size-- > 0; byte++) {
        crc = _crc_ccitt_update(crc, *byte);
    }
    return crc;
}

uint16_t harp_crc(stamp_t stamp, const void *bytes, uint8_t size) {
    return update_crc(update_crc(0xFFFF, &stamp, STAMP_BYTES), bytes, size);
}
