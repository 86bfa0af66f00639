/* What the native engine can know about a register at one place in a program, and how instructions change it.
 */
#ifndef VT_UVC_NATIVE_FACTS_H
#define VT_UVC_NATIVE_FACTS_H

#include <vitrine/base.h>

__extension__ typedef __int128 vt_wide;

#define VT_POWER(exponent) ((vt_wide)1 << (exponent))
enum { VT_ENDLESS_BITS = 120 };
#define VT_ENDLESS VT_POWER(VT_ENDLESS_BITS) /* as the high bound, or negated as the low one: no bound */

/* Native code keeps the value modulo 2^64, and nothing else: the sign and the length are known from the
 * fact, follow from the value, or are not to be had. */
typedef struct {
    vt_wide low, high;
    uint64_t stride;            /* every value is low plus a multiple of this; 0 for a constant */
    uint32_t shortest, longest; /* bounds on the length */
    bool minimal;               /* the length is the least that holds the magnitude */
    bool minus_zero;            /* a zero may have a minus sign */
    bool opaque;                /* native code does not have the value at all */
} vt_fact;

#define VT_UNWRITTEN ((vt_fact){.minimal = true})

static inline bool vt_fact_is_constant(const vt_fact *a) {
    return !a->stride;
}

static inline bool vt_fact_within(const vt_fact *a, vt_wide low, vt_wide high) {
    return a->low >= low && a->high <= high;
}

static inline bool vt_fact_is_signed_word(const vt_fact *a) {
    return vt_fact_within(a, INT64_MIN, INT64_MAX);
}

/* Whether 64 bits, read as signed or as unsigned, are the whole value. */
static inline bool vt_fact_is_exact(const vt_fact *a) {
    return !a->opaque && (vt_fact_within(a, 0, UINT64_MAX) || vt_fact_is_signed_word(a));
}

static inline bool vt_fact_is_plus(const vt_fact *a) {
    return a->low > 0 || (a->low == 0 && !a->minus_zero);
}

static inline bool vt_fact_has_length(const vt_fact *a) {
    return a->shortest == a->longest || (a->minimal && vt_fact_is_exact(a));
}

/* k if a is the constant 2^k and k is at most 64, else -1. */
int vt_fact_exponent(const vt_fact *a);

/* The result of arithmetic, and a string of bits with its own length. */
vt_fact vt_fact_number(vt_wide low, vt_wide high);
vt_fact vt_fact_bits(vt_wide low, vt_wide high, uint32_t shortest, uint32_t longest);

/* A constant of the module or of LOADC: `length` bits from bit `at` of data. */
vt_fact vt_fact_string(const uint8_t *data, uint64_t at, uint32_t length);

vt_fact vt_fact_add(const vt_fact *a, const vt_fact *b);
vt_fact vt_fact_subtract(const vt_fact *a, const vt_fact *b);
vt_fact vt_fact_multiply(const vt_fact *a, const vt_fact *b);
void vt_fact_divide(const vt_fact *a, const vt_fact *b, vt_fact *quotient, vt_fact *remainder);
vt_fact vt_fact_with_sign(const vt_fact *a, bool negative);

/* These three take exact values with a plus sign and a length of at most 64. */
vt_fact vt_fact_or(const vt_fact *a, const vt_fact *b);
vt_fact vt_fact_and(const vt_fact *a, const vt_fact *b);
vt_fact vt_fact_not(const vt_fact *a);

/* Each narrows to the values that meet a condition. False, with the facts spoilt, if there are none. */
bool vt_fact_clamp(vt_fact *a, vt_wide low, vt_wide high);
bool vt_fact_assume_greater(vt_fact *a, vt_fact *b, bool holds);
bool vt_fact_assume_equal(vt_fact *a, vt_fact *b, bool holds);

/* Makes `into` cover `other` too, and says whether it changed. With `widen` a bound that moves jumps to the
 * next word size, so that a fact can change only a few times. */
bool vt_fact_join(vt_fact *into, const vt_fact *other, bool widen);

#endif
