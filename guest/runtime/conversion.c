/* WebAssembly's conversions between integers and the two floating-point formats, and its rounding to whole
 * numbers. */
#include "ieee.h"

typedef enum { DOWN, UP, TO_ZERO, TO_NEAREST } direction;

INLINE uint64_t round_to_whole(unsigned width, uint64_t a, direction way) {
    uint64_t sign = sign_of(width, a), magnitude = magnitude_of(width, a);
    int places = (int)fraction_bits(width);
    if (magnitude >= power_of_two(width, places)) return is_nan(width, a) ? quiet(width, a) : a;
    bool away = way == (sign ? DOWN : UP);
    if (magnitude < power_of_two(width, 0)) {
        bool to_one = way == TO_NEAREST ? magnitude > power_of_two(width, -1) : away && magnitude;
        return to_one ? sign | power_of_two(width, 0) : sign;
    }
    unsigned dropped = (unsigned)(places + bias(width)) - (unsigned)(magnitude >> places);
    if (way == TO_NEAREST) a += bit(dropped - 1) - 1 + (a >> dropped & 1);
    if (away) a += bit(dropped) - 1;
    return a >> dropped << dropped;
}

/* The magnitude is at least 1 and below 2^64. */
INLINE uint64_t whole_part(unsigned width, uint64_t magnitude) {
    uint64_t shift = 63 + (uint64_t)bias(width) - head_of(width, magnitude);
    return significand_of(width, magnitude) << (63 - fraction_bits(width)) >> shift;
}

INLINE uint64_t to_integer(unsigned width, uint64_t a, unsigned bits, bool is_signed, bool saturate) {
    uint64_t magnitude = magnitude_of(width, a);
    if (magnitude < power_of_two(width, 0)) return 0;
    if (is_signed && magnitude < power_of_two(width, (int)bits - 1)) /* the same as below, only sooner */
        return with_sign_of(width, a, whole_part(width, magnitude));
    bool negative = sign_of(width, a) != 0;
    uint64_t most = is_signed ? bit(bits - 1) - !negative : negative ? 0 : UINT64_MAX >> (64 - bits);
    if (magnitude < power_of_two(width, 64) && whole_part(width, magnitude) <= most)
        return with_sign_of(width, a, whole_part(width, magnitude));
    if (!saturate) uvc_trap(is_nan(width, a) ? TRAP_INVALID_CONVERSION : TRAP_OVERFLOW);
    return is_nan(width, a) ? 0 : negative ? 0 - most : most;
}

INLINE uint64_t from_integer(unsigned width, uint64_t a, unsigned bits, bool is_signed) {
    if (a == 0) return 0;
    bool negative = is_signed && a >= bit(bits - 1);
    uint64_t magnitude = negative ? (0 - a) & (UINT64_MAX >> (64 - bits)) : a;
    int excess = magnitude >= bit(63);
    if (excess) magnitude = shift_right_sticky(magnitude, 1);
    return pack(width, negative ? sign_bit(width) : 0, magnitude, excess);
}

INLINE uint64_t change_format(unsigned from, uint64_t a, unsigned to) {
    uint64_t sign = sign_of(from, a) ? sign_bit(to) : 0;
    if (is_ordinary(from, a)) {
        unpacked x = unpack(from, a);
        return pack(to, sign, x.significand, x.exponent);
    }
    if (!is_nan(from, a)) return magnitude_of(from, a) ? sign | infinity(to) : sign;
    uint64_t payload = a << (64 - fraction_bits(from)) >> (64 - fraction_bits(to));
    return quiet(to, sign | infinity(to) | payload);
}

#define CONVERSION(to, name, from, result)          \
    EXPORT(#to "." #name, to to##_##name(from a)) { \
        return (to)(result);                        \
    }
#define ROUNDINGS(w)                                             \
    CONVERSION(f##w, floor, f##w, round_to_whole(w, a, DOWN))    \
    CONVERSION(f##w, ceil, f##w, round_to_whole(w, a, UP))       \
    CONVERSION(f##w, trunc, f##w, round_to_whole(w, a, TO_ZERO)) \
    CONVERSION(f##w, nearest, f##w, round_to_whole(w, a, TO_NEAREST))
#define BETWEEN(w, bits)                                                               \
    CONVERSION(i##bits, trunc_f##w##_s, f##w, to_integer(w, a, bits, true, false))     \
    CONVERSION(i##bits, trunc_f##w##_u, f##w, to_integer(w, a, bits, false, false))    \
    CONVERSION(i##bits, trunc_sat_f##w##_s, f##w, to_integer(w, a, bits, true, true))  \
    CONVERSION(i##bits, trunc_sat_f##w##_u, f##w, to_integer(w, a, bits, false, true)) \
    CONVERSION(f##w, convert_i##bits##_s, i##bits, from_integer(w, a, bits, true))     \
    CONVERSION(f##w, convert_i##bits##_u, i##bits, from_integer(w, a, bits, false))

ROUNDINGS(32)
ROUNDINGS(64)
BETWEEN(32, 32)
BETWEEN(32, 64)
BETWEEN(64, 32)
BETWEEN(64, 64)
CONVERSION(f32, demote_f64, f64, change_format(64, a, 32))
CONVERSION(f64, promote_f32, f32, change_format(32, a, 64))
