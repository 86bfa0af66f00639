/* Takes IEEE 754 binary32 and binary64 numbers apart and puts them together, with integers alone.
 *
 * A number is its bits in a uint64_t. `width`, 32 or 64, names the format and is always a constant, so each
 * caller compiles to code for one format. Where the standard leaves a NaN's bits open, they are x86 SSE's. */
#ifndef UVC_IEEE_H
#define UVC_IEEE_H

#include "runtime.h"

typedef uint32_t f32, i32;
typedef uint64_t f64, i64;

INLINE uint64_t bit(unsigned place) {
    return UINT64_C(1) << place;
}

INLINE unsigned fraction_bits(unsigned width) {
    return width == 32 ? 23 : 52;
}

INLINE int bias(unsigned width) {
    return width == 32 ? 127 : 1023;
}

INLINE uint64_t sign_bit(unsigned width) {
    return bit(width - 1);
}

INLINE uint64_t sign_of(unsigned width, uint64_t x) {
    return x & sign_bit(width);
}

/* The value, negated if x's sign bit is set. A branch would be guessed wrong half of the time. */
INLINE uint64_t with_sign_of(unsigned width, uint64_t x, uint64_t value) {
    return value * (1 - 2 * opaque(x >> (width - 1) & 1));
}

/* Magnitudes are ordered as their bits are, with the NaNs above infinity. */
INLINE uint64_t magnitude_of(unsigned width, uint64_t x) {
    return x & (sign_bit(width) - 1);
}

INLINE uint64_t power_of_two(unsigned width, int exponent) {
    return (uint64_t)(unsigned)(bias(width) + exponent) << fraction_bits(width);
}

INLINE uint64_t infinity(unsigned width) {
    return power_of_two(width, bias(width) + 1);
}

INLINE bool is_nan(unsigned width, uint64_t x) {
    return magnitude_of(width, x) > infinity(width);
}

/* Neither zero, infinite nor NaN. */
INLINE bool is_ordinary(unsigned width, uint64_t x) {
    return magnitude_of(width, x) - 1 < infinity(width) - 1;
}

/* So far from both ends of the range that a sum or product of two such numbers is normal, or exactly zero.
 * Nearly all numbers are, and arithmetic on them needs no further checks. */
INLINE bool is_moderate(unsigned width, uint64_t x) {
    int most = bias(width) / 2;
    return magnitude_of(width, x) >= power_of_two(width, -most) &&
           magnitude_of(width, x) < power_of_two(width, most);
}

/* The exponent's field, with the sign above it. */
INLINE uint64_t head_of(unsigned width, uint64_t x) {
    return x >> fraction_bits(width);
}

/* Of a normal number: the fraction with its hidden bit. */
INLINE uint64_t significand_of(unsigned width, uint64_t x) {
    return (x & (bit(fraction_bits(width)) - 1)) + bit(fraction_bits(width));
}

INLINE uint64_t quiet(unsigned width, uint64_t nan) {
    return nan | bit(fraction_bits(width) - 1);
}

/* The result of an invalid operation. */
INLINE uint64_t default_nan(unsigned width) {
    return quiet(width, sign_bit(width) | infinity(width));
}

INLINE bool either_is_nan(unsigned width, uint64_t a, uint64_t b) {
    return is_nan(width, a) || is_nan(width, b);
}

INLINE uint64_t first_nan(unsigned width, uint64_t a, uint64_t b) {
    return quiet(width, is_nan(width, a) ? a : b);
}

/* significand * 2^exponent, where the significand has exactly 53 bits in either format. */
typedef struct {
    uint64_t significand;
    int exponent;
} unpacked;

/* x is ordinary. */
INLINE unpacked unpack(unsigned width, uint64_t x) {
    unsigned places = fraction_bits(width);
    int biased = (int)(magnitude_of(width, x) >> places);
    uint64_t fraction = (x & (bit(places) - 1)) << (52 - places);
    if (__builtin_expect(biased != 0, 1)) return (unpacked){fraction + bit(52), biased - bias(width) - 52};
    int shift = __builtin_clzll(fraction) - 11;
    return (unpacked){fraction << shift, 1 - shift - bias(width) - 52};
}

/* The lowest bit of the result is "sticky": it is set if any bit that was shifted out was. */
INLINE uint64_t shift_right_sticky(uint64_t value, unsigned count) {
    if (count >= 64) return value != 0;
    uint64_t kept = value >> count;
    return kept | (kept << count != value);
}

/* Rounds the significand to nearest, ties to even, as if its leading bit were at that place, and puts the
 * head before it. The leading bit adds 1 to the head, and so does a carry. */
INLINE uint64_t join(unsigned width, uint64_t head, uint64_t significand, unsigned place) {
    unsigned dropped = place - fraction_bits(width);
    significand += bit(dropped - 1) - 1 + (significand >> dropped & 1);
    return (head << fraction_bits(width)) + (significand >> dropped);
}

/* The number nearest to significand * 2^exponent, ties to even. The significand is from 1 to 2^63 - 1; if its
 * lowest bit is sticky, it has at least two bits more than the format keeps. */
INLINE uint64_t pack(unsigned width, uint64_t sign, uint64_t significand, int exponent) {
    int shift = __builtin_clzll(significand) - 1;
    significand <<= shift;
    int field = exponent - shift + 62 + bias(width) - 1; /* the leading bit will add the missing 1 */
    if (__builtin_expect((unsigned)field >= 2 * (unsigned)bias(width), 0)) {
        if (field > 0) return sign | infinity(width);
        significand = shift_right_sticky(significand, (unsigned)-field);
        field = 0;
    }
    return sign + join(width, (unsigned)field, significand, 62);
}

#endif
