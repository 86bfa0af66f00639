/* Reads and writes unaligned bit strings, most significant bit first. */
#ifndef VT_BASE_BITS_H
#define VT_BASE_BITS_H

#include "base/buffer.h"

/* The fewest bits that hold value; 0 for zero. */
static inline unsigned vt_bit_length(uint64_t value) {
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

/* The whole bytes that hold so many bits. */
static inline size_t vt_bytes_for(uint64_t bits) {
    return (size_t)((bits + 7) / 8);
}

/* The number whose low count bits, at most 64, are set. */
static inline uint64_t vt_ones(unsigned count) {
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

/* The count bits, at most 64, that start at bit `at`. The caller has checked that they exist. */
uint64_t vt_bits_get(const uint8_t *data, uint64_t at, unsigned count);

/* {0} is an empty string. bytes always holds it padded with zeros to a whole byte. */
typedef struct {
    vt_buffer bytes;
    uint64_t length;
} vt_bit_writer;

/* Appends the low count bits of value, at most 64. */
void vt_bits_put(vt_bit_writer *writer, uint64_t value, unsigned count);

/* Appends the count bits of data that start at bit `at`. */
void vt_bits_copy(vt_bit_writer *writer, const uint8_t *data, uint64_t at, uint64_t count);

#endif
