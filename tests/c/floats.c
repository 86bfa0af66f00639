/* Floating-point arithmetic, conversions and the exact functions of math.h, bit for bit. */
#include "common.h"

#include <float.h>
#include <math.h>

static volatile const double edges[] = {0.0,          -0.0,     1,         -1.5,    2.5,     0.1,     1e-40,
                                        16777217,     3e9,      -1e19,     FLT_MAX, FLT_MIN, DBL_MAX, DBL_MIN,
                                        DBL_TRUE_MIN, INFINITY, -INFINITY, NAN};

enum { EDGE_PAIRS = COUNT(edges) * COUNT(edges), PAIRS = EDGE_PAIRS + 150 };

static double operand(unsigned pair, unsigned edge) {
    uint64_t bits = next_random();
    return pair < EDGE_PAIRS ? edges[edge % COUNT(edges)]
                             : ldexp((double)(int64_t)bits, (int)(bits % 90) - 100);
}

static void note_real(double value) {
    uint64_t bits = 1;
    if (!isnan(value)) memcpy(&bits, &value, sizeof bits);
    note(bits);
}

#define EXERCISE(type, suffix)                                                                    \
    static void exercise_##type(void) {                                                           \
        for (unsigned i = 0; i < PAIRS; i++) {                                                    \
            type a = (type)operand(i, i / COUNT(edges));                                          \
            type b = (type)operand(i, i);                                                         \
            note_real(a + b), note_real(a - b), note_real((a) * (b)), note_real(a / b);           \
            note_real((a) * (b) + a); /* must not be fused */                                     \
            note((a < b) + 2U * (a <= b) + 4U * (a == b) + 8U * (a != b));                        \
            note_real(sqrt##suffix(a)), note_real(copysign##suffix(a, b));                        \
            note_real(floor##suffix(b)), note_real(ceil##suffix(b)), note_real(trunc##suffix(b)); \
            note_real(rint##suffix(b)), note_real(round##suffix(b)), note_real(-fabs##suffix(b)); \
            if (i >= EDGE_PAIRS) note_real(fmod##suffix(a, b)), note_real(fma##suffix(a, b, a));  \
            if (fabs##suffix(b) < 2e9F) note((uint64_t)(int32_t)b);                               \
            if (fabs##suffix(b) < 9e18F) note((uint64_t)(int64_t)b);                              \
            if (b >= 0 && b < 4e9F) note((uint32_t)b);                                            \
            uint64_t whole = next_random() >> i % 64;                                             \
            note_real((type)whole), note_real((type)(int64_t)whole);                              \
            note_real((type)(uint32_t)whole), note_real((type)(int32_t)whole);                    \
        }                                                                                         \
        report(#type);                                                                            \
    }
EXERCISE(float, f)
EXERCISE(double, )

int main(void) {
    exercise_float(), exercise_double();
#ifndef __aarch64__ /* whose NaN from an invalid operation is positive */
    if (!signbit(edges[0] / edges[0])) puts("0/0 is not the NaN of SSE");
#endif
    /* long double is wider on the UVC than on x86, so only results that both hold exactly are shown. */
    long double large = edges[7] * 1024, sum = large * large / 4096 + edges[2];
    printf("%.1Lf %Lg %d %.17g\n", sum, sqrtl(edges[4] * edges[4]), sum > large, (double)(edges[2] / 3.0L));
    return 0;
}
