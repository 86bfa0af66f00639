/* WebAssembly's floating-point arithmetic and comparisons, correctly rounded. */
#include "ieee.h"

/* The two are ordered by magnitude, and the larger is moderate. */
INLINE uint64_t add_moderate(unsigned width, uint64_t larger, uint64_t smaller) {
    uint64_t gap = head_of(width, magnitude_of(width, larger)) - head_of(width, magnitude_of(width, smaller));
    if (gap > fraction_bits(width) + 2) return larger; /* the other is below a quarter of its last place */
    unsigned guard_bits = 61 - fraction_bits(width);
    uint64_t x = significand_of(width, larger) << guard_bits, y = significand_of(width, smaller)
                                                                  << guard_bits;
    y = width == 32 ? y >> gap : shift_right_sticky(y, (unsigned)gap); /* binary32 loses no bit */
    uint64_t sum = x + with_sign_of(width, larger ^ smaller, y);
    if (!sum) return 0;
    uint64_t shift = (uint64_t)__builtin_clzll(sum) - 1;
    return join(width, head_of(width, larger) - shift, sum << shift, 62);
}

/* The two are ordered by magnitude, and neither is NaN. */
INLINE uint64_t add_extreme(unsigned width, uint64_t larger, uint64_t smaller) {
    bool same_sign = sign_of(width, larger) == sign_of(width, smaller);
    if (magnitude_of(width, smaller) == 0) return magnitude_of(width, larger) ? larger : larger & smaller;
    if (magnitude_of(width, larger) == infinity(width))
        return !same_sign && magnitude_of(width, smaller) == infinity(width) ? default_nan(width) : larger;
    unpacked x = unpack(width, larger), y = unpack(width, smaller);
    enum { GUARD_BITS = 9 };
    uint64_t sum = x.significand << GUARD_BITS;
    uint64_t aligned = shift_right_sticky(y.significand << GUARD_BITS, (unsigned)(x.exponent - y.exponent));
    sum = same_sign ? sum + aligned : sum - aligned;
    return sum ? pack(width, sign_of(width, larger), sum, x.exponent - GUARD_BITS) : 0;
}

INLINE uint64_t add(unsigned width, uint64_t a, uint64_t b, bool subtract) {
    uint64_t term = subtract ? b ^ sign_bit(width) : b;
    bool a_is_larger = magnitude_of(width, a) >= magnitude_of(width, b);
    uint64_t larger = a_is_larger ? a : term, smaller = a + term - larger;
    if (is_moderate(width, larger)) return add_moderate(width, larger, smaller);
    return is_nan(width, larger) ? first_nan(width, a, b) : add_extreme(width, larger, smaller);
}

/* The 106-bit product of two significands of 53 bits without its low 43 bits, which become sticky. */
INLINE uint64_t high_product(uint64_t x, uint64_t y) {
    uint64_t mask = bit(27) - 1;
    uint64_t low = (x & mask) * (y & mask);
    uint64_t middle = (x >> 27) * (y & mask) + (x & mask) * (y >> 27) + (low >> 27);
    uint64_t high = (x >> 27) * (y >> 27);
    return ((high << 11) + (middle >> 16)) | ((middle & 0xFFFF) + (low & mask) != 0);
}

/* Adding the heads adds the signs too, and two minus signs carry out of the format. */
INLINE uint64_t multiply_moderate(unsigned width, uint64_t a, uint64_t b) {
    uint64_t x = significand_of(width, a), y = significand_of(width, b);
    uint64_t product = width == 32 ? x * y : high_product(x, y);
    unsigned place = width == 32 ? 47 : 62;
    uint64_t carry = product >> place;
    uint64_t head = head_of(width, a) + head_of(width, b) + carry - (uint64_t)bias(width) - 1;
    return join(width, head, product * (2 - carry), place);
}

INLINE uint64_t multiply(unsigned width, uint64_t a, uint64_t b) {
    if (is_moderate(width, a) && is_moderate(width, b)) return multiply_moderate(width, a, b);
    uint64_t sign = sign_of(width, a + sign_of(width, b));
    if (!is_ordinary(width, a) || !is_ordinary(width, b)) {
        if (either_is_nan(width, a, b)) return first_nan(width, a, b);
        a = magnitude_of(width, a), b = magnitude_of(width, b);
        if (a != infinity(width) && b != infinity(width)) return sign;
        return a && b ? sign | infinity(width) : default_nan(width);
    }
    unpacked x = unpack(width, a), y = unpack(width, b);
    return pack(width, sign, high_product(x.significand, y.significand), x.exponent + y.exponent + 43);
}

/* Long division in digits of 28 bits. A digit is estimated from the divisor's top 35 bits, rounded up, and
 * may be 1 too small; the next digit, or the last correction, makes up for it. */
INLINE uint64_t divide(unsigned width, uint64_t a, uint64_t b) {
    uint64_t sign = sign_of(width, a + sign_of(width, b));
    if (!is_ordinary(width, a) || !is_ordinary(width, b)) {
        if (either_is_nan(width, a, b)) return first_nan(width, a, b);
        a = magnitude_of(width, a), b = magnitude_of(width, b);
        return a == b ? default_nan(width) : a > b ? sign | infinity(width) : sign;
    }
    unpacked x = unpack(width, a), y = unpack(width, b);
    int digits = width == 32 ? 1 : 2;
    uint64_t quotient = 0, rest = x.significand;
    for (int i = 0; i < digits; i++) {
        uint64_t digit = (rest << 10) / ((y.significand >> 18) + 1);
        quotient = (quotient << 28) + digit;
        rest = (rest << 28) - digit * y.significand;
    }
    if (rest >= y.significand) quotient++, rest -= y.significand;
    return pack(width, sign, quotient | (rest != 0), x.exponent - y.exponent - 28 * digits);
}

/* The whole part of the root of n, which is at least 2^62. Newton's method starts at most 25% too high. */
INLINE uint64_t whole_root(uint64_t n) {
    uint64_t root = (n >> 33) + bit(31);
    for (int i = 0; i < 4; i++) root = (root + n / root) >> 1;
    return root - (root > n / root);
}

INLINE uint64_t square_root(unsigned width, uint64_t a) {
    if (is_nan(width, a)) return quiet(width, a);
    if (magnitude_of(width, a) == 0 || a == infinity(width)) return a;
    if (sign_of(width, a)) return default_nan(width);
    unpacked x = unpack(width, a);
    int shift = 10 + (x.exponent & 1), exponent = (x.exponent - shift) / 2;
    uint64_t square = x.significand << shift, root = whole_root(square);
    if (width == 64) { /* one more step gives 23 more bits, at most 1 too high */
        root = (root << 23) + ((square - root * root) << 22) / root;
        square <<= 46; /* only the difference from root * root counts, and that is small */
        exponent -= 23;
        root -= (square - root * root) >> 63;
    }
    return pack(width, 0, root | (root * root != square), exponent);
}

INLINE bool both_are_zero(unsigned width, uint64_t a, uint64_t b) {
    return magnitude_of(width, a | b) == 0;
}

/* The order of numbers that are not NaN, with -0 before +0. */
INLINE bool precedes(unsigned width, uint64_t a, uint64_t b) {
    return (a | b) >= sign_bit(width) ? a > b : a < b;
}

INLINE bool equal(unsigned width, uint64_t a, uint64_t b) {
    return a == b ? !is_nan(width, a) : both_are_zero(width, a, b);
}

INLINE bool less(unsigned width, uint64_t a, uint64_t b) {
    return precedes(width, a, b) && !either_is_nan(width, a, b) && !both_are_zero(width, a, b);
}

INLINE bool at_most(unsigned width, uint64_t a, uint64_t b) {
    return precedes(width, b, a) ? both_are_zero(width, a, b) : !either_is_nan(width, a, b);
}

INLINE uint64_t choose(unsigned width, uint64_t a, uint64_t b, bool first) {
    return either_is_nan(width, a, b) ? first_nan(width, a, b) : first ? a : b;
}

#define UNARY(width, name, result)                                         \
    EXPORT("f" #width "." #name, f##width f##width##_##name(f##width a)) { \
        return (f##width)(result);                                         \
    }
#define BINARY(width, type, name, result)                                          \
    EXPORT("f" #width "." #name, type f##width##_##name(f##width a, f##width b)) { \
        return (type)(result);                                                     \
    }
#define INSTRUCTIONS(w)                                           \
    UNARY(w, abs, magnitude_of(w, a))                             \
    UNARY(w, neg, a + sign_bit(w))                                \
    UNARY(w, sqrt, square_root(w, a))                             \
    BINARY(w, f##w, add, add(w, a, b, false))                     \
    BINARY(w, f##w, sub, add(w, a, b, true))                      \
    BINARY(w, f##w, mul, multiply(w, a, b))                       \
    BINARY(w, f##w, div, divide(w, a, b))                         \
    BINARY(w, f##w, min, choose(w, a, b, precedes(w, a, b)))      \
    BINARY(w, f##w, max, choose(w, a, b, precedes(w, b, a)))      \
    BINARY(w, f##w, copysign, magnitude_of(w, a) | sign_of(w, b)) \
    BINARY(w, i32, eq, equal(w, a, b))                            \
    BINARY(w, i32, ne, !equal(w, a, b))                           \
    BINARY(w, i32, lt, less(w, a, b))                             \
    BINARY(w, i32, gt, less(w, b, a))                             \
    BINARY(w, i32, le, at_most(w, a, b))                          \
    BINARY(w, i32, ge, at_most(w, b, a))

INSTRUCTIONS(32)
INSTRUCTIONS(64)
