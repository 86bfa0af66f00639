/* Moves bit strings a byte's worth at a time. */
#include "base/bits.h"

#include "base/numbers.h"

#include <assert.h>

/* How many of count bits, from bit `at` on, lie in one byte. */
static unsigned within_byte(uint64_t at, unsigned count) {
    unsigned taken = (unsigned)vt_least(count, 8 - at % 8);
    assert(taken <= 8);
    return taken;
}

uint64_t vt_bits_get(const uint8_t *data, uint64_t at, unsigned count) {
    uint64_t value = 0;
    while (count) {
        unsigned taken = within_byte(at, count);
        value = value << taken | ((unsigned)data[at / 8] >> (8 - at % 8 - taken) & ((1u << taken) - 1));
        at += taken;
        count -= taken;
    }
    return value;
}

void vt_bits_put(vt_bit_writer *writer, uint64_t value, unsigned count) {
    size_t size = vt_bytes_for(writer->length + count);
    if (!vt_buffer_extend(&writer->bytes, size - writer->bytes.size)) return;
    while (count) {
        unsigned taken = within_byte(writer->length, count);
        count -= taken;
        unsigned piece = (unsigned)(value >> count) & ((1u << taken) - 1);
        writer->bytes.data[writer->length / 8] |= (uint8_t)(piece << (8 - writer->length % 8 - taken));
        writer->length += taken;
    }
}

void vt_bits_copy(vt_bit_writer *writer, const uint8_t *data, uint64_t at, uint64_t count) {
    while (count && !writer->bytes.failed) {
        unsigned taken = (unsigned)vt_least(count, 64);
        vt_bits_put(writer, vt_bits_get(data, at, taken), taken);
        at += taken;
        count -= taken;
    }
}
