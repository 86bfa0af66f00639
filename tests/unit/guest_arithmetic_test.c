/* Compares the guest runtime's arithmetic, compiled for the host, with the host's own hardware. */
#include "check.h"

#include "base/buffer.h"

/* The sources under test have no header: their callers are made by the translator. */
#include "guest/runtime/arithmetic.c" // NOLINT(bugprone-suspicious-include)
#include "guest/runtime/bits.c"       // NOLINT(bugprone-suspicious-include)
#include "guest/runtime/conversion.c" // NOLINT(bugprone-suspicious-include)

#include <inttypes.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 300000, NO_TRAP = -1 };

#ifdef __SSE2__
#define HOST_NANS_ARE_SSE true
#else
#define HOST_NANS_ARE_SSE false
#endif

static jmp_buf trap_return;
static int trap_cause;

void uvc_trap(uint32_t cause) {
    trap_cause = (int)cause;
    longjmp(trap_return, 1);
}

static float real32(uint64_t bits) {
    return ((union {
               uint32_t bits;
               float real;
           }){.bits = (uint32_t)bits})
        .real;
}

static double real64(uint64_t bits) {
    return ((union {
               uint64_t bits;
               double real;
           }){.bits = bits})
        .real;
}

static uint64_t bits32(float real) {
    return ((union {
               uint32_t bits;
               float real;
           }){.real = real})
        .bits;
}

static uint64_t bits64(double real) {
    return ((union {
               uint64_t bits;
               double real;
           }){.real = real})
        .bits;
}

static void compare(const char *name, uint64_t a, uint64_t b, uint64_t actual, uint64_t expected) {
    if (CHECK_EQUAL(actual, expected)) return;
    printf("in %s of %016" PRIx64 " and %016" PRIx64 "\n", name, a, b);
    exit(check_summary());
}

/* A C compiler may swap the operands or call a library, so a NaN that is passed on is checked by SSE's rule:
 * the first NaN, made quiet. */
static uint64_t expected_float(unsigned width, uint64_t a, uint64_t b, uint64_t host) {
    uint64_t quiet_bit = width == 32 ? 0x400000 : 0x8000000000000;
    if (width == 32 ? isnan(real32(a)) : isnan(real64(a))) return a | quiet_bit;
    if (width == 32 ? isnan(real32(b)) : isnan(real64(b))) return b | quiet_bit;
    return !HOST_NANS_ARE_SSE && is_nan(width, host) ? default_nan(width) : host;
}

#define SAME(function, expected, ...) compare(#function, a, b, function(__VA_ARGS__), (uint64_t)(expected))
#define SAME_UNARY(w, name, host) SAME(f##w##_##name, expected_float(w, a, a, bits##w(host)), a)
#define SAME_BINARY(w, name, host) SAME(f##w##_##name, expected_float(w, a, b, bits##w(host)), a, b)

/* suffix is that of the C library's functions for the type. */
#define COMPARE_ARITHMETIC(w, suffix)                                 \
    static void compare_arithmetic##w(f##w a, f##w b) {               \
        __typeof__(real##w(a)) x = real##w(a), y = real##w(b);        \
        SAME_BINARY(w, add, x + y);                                   \
        SAME_BINARY(w, sub, x - y);                                   \
        SAME_BINARY(w, mul, (x * y));                                 \
        SAME_BINARY(w, div, x / y);                                   \
        SAME_BINARY(w, min, x < y || (x == y && signbit(x)) ? x : y); \
        SAME_BINARY(w, max, x > y || (x == y && signbit(y)) ? x : y); \
        SAME_UNARY(w, sqrt, sqrt##suffix(x));                         \
        SAME_UNARY(w, floor, floor##suffix(x));                       \
        SAME_UNARY(w, ceil, ceil##suffix(x));                         \
        SAME_UNARY(w, trunc, trunc##suffix(x));                       \
        SAME_UNARY(w, nearest, nearbyint##suffix(x));                 \
        SAME(f##w##_abs, bits##w(fabs##suffix(x)), a);                \
        SAME(f##w##_neg, bits##w(-x), a);                             \
        SAME(f##w##_copysign, bits##w(copysign##suffix(x, y)), a, b); \
        SAME(f##w##_eq, x == y, a, b);                                \
        SAME(f##w##_ne, x != y, a, b);                                \
        SAME(f##w##_lt, x < y, a, b);                                 \
        SAME(f##w##_gt, x > y, a, b);                                 \
        SAME(f##w##_le, x <= y, a, b);                                \
        SAME(f##w##_ge, x >= y, a, b);                                \
    }
COMPARE_ARITHMETIC(32, f)
COMPARE_ARITHMETIC(64, )

/* The type holds whole numbers from `least` to `most`. */
#define COMPARE_TRUNCATION(w, bits, sign, type, least, most)                              \
    static void compare_truncation##w##_##bits##sign(f##w a) {                            \
        volatile double x = trunc((double)real##w(a));                                    \
        volatile bool fits = x >= (double)(least) && x < (double)(most) + 1;              \
        uint64_t b = 0;                                                                   \
        SAME(i##bits##_trunc_sat_f##w##_##sign,                                           \
             (i##bits)(fits       ? (type)x                                               \
                       : isnan(x) ? 0                                                     \
                       : x < 0    ? (least)                                               \
                                  : (most)),                                                 \
             a);                                                                          \
        trap_cause = NO_TRAP;                                                             \
        if (setjmp(trap_return) == 0)                                                     \
            SAME(i##bits##_trunc_f##w##_##sign, i##bits##_trunc_sat_f##w##_##sign(a), a); \
        compare("the trap", a, b, (uint64_t)trap_cause,                                   \
                (uint64_t)(fits       ? NO_TRAP                                           \
                           : isnan(x) ? TRAP_INVALID_CONVERSION                           \
                                      : TRAP_OVERFLOW));                                  \
    }
#define COMPARE_TRUNCATIONS(w)                                  \
    COMPARE_TRUNCATION(w, 32, s, int32_t, INT32_MIN, INT32_MAX) \
    COMPARE_TRUNCATION(w, 32, u, uint32_t, 0, UINT32_MAX)       \
    COMPARE_TRUNCATION(w, 64, s, int64_t, INT64_MIN, INT64_MAX) \
    COMPARE_TRUNCATION(w, 64, u, uint64_t, 0, UINT64_MAX)       \
    static void compare_truncations##w(f##w a) {                \
        compare_truncation##w##_32s(a);                         \
        compare_truncation##w##_32u(a);                         \
        compare_truncation##w##_64s(a);                         \
        compare_truncation##w##_64u(a);                         \
    }
COMPARE_TRUNCATIONS(32)
COMPARE_TRUNCATIONS(64)

static void compare_floats(unsigned width, uint64_t a, uint64_t b) {
    if (width == 32) {
        compare_arithmetic32((f32)a, (f32)b);
        compare_truncations32((f32)a);
        SAME(f64_promote_f32, bits64(real32(a)), (f32)a);
    } else {
        compare_arithmetic64(a, b);
        compare_truncations64(a);
        SAME(f32_demote_f64, bits32((float)real64(a)), a);
    }
}

static void compare_integers(uint64_t a) {
    uint32_t b = (uint32_t)a;
    SAME(f32_convert_i32_s, bits32((float)(int32_t)b), b);
    SAME(f32_convert_i32_u, bits32((float)b), b);
    SAME(f32_convert_i64_s, bits32((float)(int64_t)a), a);
    SAME(f32_convert_i64_u, bits32((float)a), a);
    SAME(f64_convert_i32_s, bits64((int32_t)b), b);
    SAME(f64_convert_i32_u, bits64(b), b);
    SAME(f64_convert_i64_s, bits64((double)(int64_t)a), a);
    SAME(f64_convert_i64_u, bits64((double)a), a);
    SAME(i32_ctz, b ? __builtin_ctz(b) : 32, b);
    SAME(i64_ctz, a ? __builtin_ctzll(a) : 64, a);
    SAME(i32_popcnt, __builtin_popcount(b), b);
    SAME(i64_popcnt, __builtin_popcountll(a), a);
}

/* Half of the time a few runs of ones and zeros, which lead to ties and long carries. */
static uint64_t random_bits(uint64_t *seed) {
    if (check_random(seed) % 2) return check_random(seed);
    uint64_t value = 0;
    for (uint64_t runs = check_random(seed) % 5; runs; runs--) value ^= UINT64_MAX >> check_random(seed) % 64;
    return value;
}

static uint64_t make_float(unsigned width, uint64_t negative, uint64_t exponent, uint64_t fraction) {
    return (negative % 2 ? sign_bit(width) : 0) | (exponent << fraction_bits(width) & infinity(width)) |
           (fraction & (bit(fraction_bits(width)) - 1));
}

/* The exponent is often near that of zero, of one, of the other operand, of binary32's extremes, or of the
 * ends of the moderate range. */
static uint64_t random_float(unsigned width, uint64_t other, uint64_t *seed) {
    uint64_t one = (uint64_t)bias(width);
    uint64_t centres[] = {0,
                          one,
                          other >> fraction_bits(width),
                          one - 127,
                          one + 127,
                          one / 2,
                          one + one / 2,
                          check_random(seed)};
    uint64_t centre = centres[check_random(seed) % VT_COUNT(centres)],
             spread = check_random(seed) % 2 ? 2 : 66;
    uint64_t exponent = centre + check_random(seed) % (2 * spread + 1) - spread;
    uint64_t fraction = random_bits(seed);
    return make_float(width, check_random(seed), exponent, fraction);
}

static void compare_edges(unsigned width) {
    uint64_t one = (uint64_t)bias(width), half = bit(fraction_bits(width) - 1), places = fraction_bits(width);
    uint64_t exponents[] = {
        0,        1,        2,        one - 2,  one - 1,  one,      one + 1, one + places - 1, one + places,
        one + 30, one + 31, one + 32, one + 62, one + 63, one + 64, 2 * one, 2 * one + 1};
    uint64_t fractions[] = {0, 1, half - 1, half, half + 1, 2 * half - 1}, edges[17 * 6 * 2];
    for (size_t i = 0; i < VT_COUNT(edges); i++)
        edges[i] = make_float(width, i, exponents[i / 12], fractions[i / 2 % 6]);
    for (size_t i = 0; i < VT_COUNT(edges); i++)
        for (size_t j = 0; j < VT_COUNT(edges); j++) compare_floats(width, edges[i], edges[j]);
}

int main(void) {
    uint64_t seed = 754;
    for (unsigned width = 32; width <= 64; width += 32) {
        compare_edges(width);
        for (int i = 0; i < ROUNDS; i++) {
            uint64_t a = random_float(width, 0, &seed), b = random_float(width, a, &seed);
            compare_floats(width, a, b);
            /* Exact quotients and roots, and their neighbours, are rare among random operands. */
            compare_floats(width, width == 32 ? f32_mul((f32)a, (f32)b) : f64_mul(a, b), b);
            compare_floats(width, width == 32 ? f32_mul((f32)a, (f32)a) : f64_mul(a, a), a);
            compare_integers(random_bits(&seed));
        }
    }
    return check_summary();
}
