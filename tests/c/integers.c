/* Integer operations of every width, at their edges and on random values. */
#include "common.h"

static const uint64_t edges[] = {0,
                                 1,
                                 2,
                                 0x7F,
                                 0x80,
                                 0xFF,
                                 0x7FFF,
                                 0x8000,
                                 0xFFFF,
                                 INT32_MAX,
                                 0x80000000,
                                 UINT32_MAX,
                                 0x100000000,
                                 INT64_MAX,
                                 (uint64_t)INT64_MIN,
                                 UINT64_MAX - 1,
                                 UINT64_MAX};

enum { EDGE_PAIRS = COUNT(edges) * COUNT(edges), PAIRS = EDGE_PAIRS + 200 };

static uint64_t operand(unsigned pair, unsigned edge) {
    uint64_t value = next_random();
    return pair < EDGE_PAIRS ? edges[edge % COUNT(edges)] : value >> value % 64;
}

/* Sums and products go through uint64_t, where overflow is defined. */
#define EXERCISE(type)                                                                   \
    static void exercise_##type(void) {                                                  \
        for (unsigned i = 0; i < PAIRS; i++) {                                           \
            type a = (type)operand(i, i / COUNT(edges));                                 \
            type b = (type)operand(i, i);                                                \
            unsigned shift = (unsigned)b % (8 * sizeof a);                               \
            type checked;                                                                \
            note((uint64_t)(type)((uint64_t)a + (uint64_t)b));                           \
            note((uint64_t)(type)((uint64_t)a - (uint64_t)b));                           \
            note((uint64_t)(type)((uint64_t)a * (uint64_t)b));                           \
            if (b && b != (type)-1) note((uint64_t)(a / b)), note((uint64_t)(a % b));    \
            note((uint64_t)(a / 7)), note((uint64_t)(a % 16)), note((uint64_t)(a / 32)); \
            note((uint64_t)(a & b)), note((uint64_t)(a | b)), note((uint64_t)(a ^ ~b));  \
            note((uint64_t)(type)((uint64_t)a << shift)), note((uint64_t)(a >> shift));  \
            note((a < b) + 2U * (a <= b) + 4U * (a == b) + 8U * !a);                     \
            note((uint64_t)(a > b ? a : b));                                             \
            note(__builtin_add_overflow(a, b, &checked));                                \
            note(__builtin_mul_overflow(a, b, &checked));                                \
        }                                                                                \
        report(#type);                                                                   \
    }
EXERCISE(int8_t)
EXERCISE(uint8_t)
EXERCISE(int16_t)
EXERCISE(uint16_t)
EXERCISE(int32_t)
EXERCISE(uint32_t)
EXERCISE(int64_t)
EXERCISE(uint64_t)

static void exercise_bits(void) {
    for (unsigned i = 0; i < PAIRS; i++) {
        uint64_t wide = operand(i, i);
        uint32_t narrow = (uint32_t)wide;
        if (wide) note((uint64_t)__builtin_clzll(wide)), note((uint64_t)__builtin_ctzll(wide));
        if (narrow) note((uint64_t)__builtin_clz(narrow)), note((uint64_t)__builtin_ctz(narrow));
        note((uint64_t)__builtin_popcountll(wide)), note((uint64_t)__builtin_popcount(narrow));
        note(__builtin_bswap64(wide)), note(__builtin_bswap32(narrow));
        note(wide << i % 64 | wide >> -i % 64), note(narrow >> i % 32 | narrow << -i % 32);
    }
    report("bits");
}

static void note_wide(__uint128_t value) {
    note((uint64_t)value), note((uint64_t)(value >> 64));
}

static void exercise_128_bits(void) {
    for (unsigned i = 0; i < 60; i++) {
        __uint128_t a = (__uint128_t)next_random() << 64;
        a |= next_random();
        __uint128_t b = a * next_random() >> (i * 37 % 128) | 1;
        note_wide(a + b), note_wide(a - b), note_wide(a / b), note_wide(a % b), note_wide(a << 2 * i);
        note_wide((__uint128_t)((__int128_t)a / (__int128_t)b)),
            note_wide((__uint128_t)((__int128_t)a >> 2 * i));
        note((__int128_t)a < (__int128_t)b);
    }
    report("128 bits");
}

int main(void) {
    exercise_int8_t(), exercise_uint8_t(), exercise_int16_t(), exercise_uint16_t();
    exercise_int32_t(), exercise_uint32_t(), exercise_int64_t(), exercise_uint64_t();
    exercise_bits(), exercise_128_bits();
    return 0;
}
