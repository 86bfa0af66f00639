/* Arithmetic on four samples at once. Every access to memory is dear on the UVC, so a sample has 16 bits
 * whatever its depth, and four neighbours travel as one number: a quad, a + b 2^16 + c 2^32 + d 2^48. Adding
 * quads adds their samples, which may be negative on the way. Memory is little-endian, as Wasm's is. */
#ifndef JPEG_QUADS_H
#define JPEG_QUADS_H

#include "../decoder.h"

typedef uint64_t quad;

#define EACH_OF_4 UINT64_C(0x0001000100010001)
#define EACH_OF_2 UINT64_C(0x0000000100000001) /* for two numbers of 32 bits in one */
#define EVEN_SAMPLES (0xFFFF * EACH_OF_2)

/* Added to a sample of at most 12 bits, this makes it positive however far it has overshot. */
enum { LIFT_BITS = 13, LIFT = 1 << LIFT_BITS };

INLINE quad load_quad(const void *at) {
    quad value;
    copy_bytes(&value, at, sizeof value);
    return value;
}

INLINE void store_quad(void *at, quad value) {
    copy_bytes(at, &value, sizeof value);
}

/* Holds each sample, which is from -LIFT to LIFT - 1, between 0 and top, a power of two less one. */
INLINE quad clamp_quad(quad value, uint32_t top) {
    value += LIFT * EACH_OF_4;
    value &= (value >> LIFT_BITS & EACH_OF_4) * (LIFT - 1);
    quad too_high = (value + (LIFT - 1 - top) * EACH_OF_4) >> LIFT_BITS & EACH_OF_4;
    return (value | too_high * top) & top * EACH_OF_4;
}

#endif
