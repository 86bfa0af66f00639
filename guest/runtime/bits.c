/* WebAssembly's counts of trailing zeros and of ones.
 *
 * If clang saw what is being counted, it would use the very instruction that a function here stands for. */
#include "runtime.h"

INLINE unsigned trailing_zeros(uint64_t a, unsigned bits) {
    return a ? 63 - (unsigned)__builtin_clzll(a & opaque(0 - a)) : bits;
}

/* Sums ever wider fields side by side. */
INLINE unsigned ones(uint64_t a) {
    a = opaque(a - (a >> 1 & 0x5555555555555555));
    a = (a & 0x3333333333333333) + (a >> 2 & 0x3333333333333333);
    return (unsigned)(((a + (a >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

EXPORT("i32.ctz", uint32_t i32_ctz(uint32_t a)) {
    return trailing_zeros(a, 32);
}

EXPORT("i64.ctz", uint64_t i64_ctz(uint64_t a)) {
    return trailing_zeros(a, 64);
}

EXPORT("i32.popcnt", uint32_t i32_popcnt(uint32_t a)) {
    return ones(a);
}

EXPORT("i64.popcnt", uint64_t i64_popcnt(uint64_t a)) {
    return ones(a);
}
