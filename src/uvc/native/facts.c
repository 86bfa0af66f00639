/* Interval arithmetic with strides and lengths. Every bound saturates at VT_ENDLESS. */
#include "uvc/native/facts.h"

#include "uvc/engine.h"

static vt_wide least(vt_wide a, vt_wide b) {
    return a < b ? a : b;
}

static vt_wide most(vt_wide a, vt_wide b) {
    return a > b ? a : b;
}

static vt_wide magnitude(vt_wide a) {
    return a < 0 ? -a : a;
}

static vt_wide saturate(vt_wide a) {
    return most(-VT_ENDLESS, least(a, VT_ENDLESS));
}

static uint32_t bits_of(vt_wide a) {
    a = magnitude(a);
    return a >> 64 ? 64 + vt_bit_length((uint64_t)(a >> 64)) : vt_bit_length((uint64_t)a);
}

static vt_wide largest_magnitude(const vt_fact *a) {
    return most(magnitude(a->low), magnitude(a->high));
}

static vt_wide smallest_magnitude(const vt_fact *a) {
    return a->low > 0 ? a->low : a->high < 0 ? -a->high : 0;
}

static bool is_bounded(const vt_fact *a) {
    return largest_magnitude(a) < VT_ENDLESS;
}

static uint32_t significant_bits(const vt_fact *a) {
    return is_bounded(a) ? bits_of(largest_magnitude(a)) : a->longest;
}

/* A common divisor: the greatest, if that has fewer than 32 bits. Zero is a multiple of everything. */
static uint64_t common_stride(vt_wide a, vt_wide b) {
    if (a == 1 || b == 1) return 1;
    for (a = magnitude(a), b = magnitude(b); b;) {
        vt_wide rest = a % b;
        a = b;
        b = rest;
    }
    return a >> 32 ? (uint64_t)least(a & -a, VT_POWER(31)) : (uint64_t)a;
}

/* Draws from the range what it says about the other fields. */
static vt_fact tidy(vt_fact a) {
    if (a.low > 0 || a.high < 0) a.minus_zero = false;
    if (!is_bounded(&a)) {
        a.stride = 1;
        return a;
    }
    a.stride = a.low == a.high ? 0 : a.stride ? a.stride : 1;
    if (!a.stride && a.shortest == a.longest && a.longest == bits_of(a.low)) a.minimal = true;
    if (a.minimal) {
        a.shortest = bits_of(smallest_magnitude(&a));
        a.longest = bits_of(largest_magnitude(&a));
    }
    return a;
}

int vt_fact_exponent(const vt_fact *a) {
    bool is_power = vt_fact_is_constant(a) && vt_fact_within(a, 1, VT_POWER(64)) && !(a->low & (a->low - 1));
    return is_power ? (int)bits_of(a->low) - 1 : -1;
}

static vt_fact result(vt_wide low, vt_wide high, uint64_t stride, uint32_t longest) {
    return tidy((vt_fact){saturate(low), saturate(high), stride, .longest = longest, .minimal = true});
}

vt_fact vt_fact_number(vt_wide low, vt_wide high) {
    return result(low, high, 1, 0);
}

vt_fact vt_fact_bits(vt_wide low, vt_wide high, uint32_t shortest, uint32_t longest) {
    return tidy((vt_fact){low, high, 1, .shortest = shortest, .longest = longest});
}

vt_fact vt_fact_string(const uint8_t *data, uint64_t at, uint32_t length) {
    if (length >= VT_ENDLESS_BITS) return (vt_fact){0, VT_ENDLESS, 1, length, length, .opaque = true};
    unsigned upper = length > 64 ? length - 64 : 0;
    vt_wide value =
        (vt_wide)vt_bits_get(data, at, upper) << 64 | vt_bits_get(data, at + upper, length - upper);
    return vt_fact_bits(value, value, length, length);
}

vt_fact vt_fact_add(const vt_fact *a, const vt_fact *b) {
    vt_wide low = least(a->low, b->low) == -VT_ENDLESS ? -VT_ENDLESS : a->low + b->low;
    vt_wide high = most(a->high, b->high) == VT_ENDLESS ? VT_ENDLESS : a->high + b->high;
    uint32_t longest = (uint32_t)most(significant_bits(a), significant_bits(b)) + 1;
    return result(low, high, common_stride(a->stride, b->stride), longest);
}

static vt_fact negated(const vt_fact *a) {
    vt_fact minus = *a;
    /* The stride counts from the low bound, so the old high bound must first be one of the values. */
    minus.low = a->stride > 1 ? -(a->high - (a->high - a->low) % a->stride) : -a->high;
    minus.high = -a->low;
    return minus;
}

vt_fact vt_fact_subtract(const vt_fact *a, const vt_fact *b) {
    vt_fact minus = negated(b);
    return vt_fact_add(a, &minus);
}

static vt_wide product(vt_wide a, vt_wide b) {
    if (bits_of(a) + bits_of(b) <= VT_ENDLESS_BITS + 2 || !a || !b) return saturate(a * b);
    return (a < 0) == (b < 0) ? VT_ENDLESS : -VT_ENDLESS;
}

vt_fact vt_fact_multiply(const vt_fact *a, const vt_fact *b) {
    if (vt_fact_is_constant(a) && !vt_fact_is_constant(b)) return vt_fact_multiply(b, a);
    uint32_t longest = significant_bits(a) + significant_bits(b);
    if (vt_fact_is_constant(b)) {
        vt_fact scaled = b->low < 0 ? negated(a) : *a;
        vt_wide factor = magnitude(b->low), step = product(a->stride, factor);
        return result(product(scaled.low, factor), product(scaled.high, factor),
                      step < VT_ENDLESS ? common_stride(step, 0) : 1, longest);
    }
    vt_wide w = product(a->low, b->low), x = product(a->low, b->high);
    vt_wide y = product(a->high, b->low), z = product(a->high, b->high);
    return result(least(least(w, x), least(y, z)), most(most(w, x), most(y, z)), 1, longest);
}

void vt_fact_divide(const vt_fact *a, const vt_fact *b, vt_fact *quotient, vt_fact *remainder) {
    vt_wide dividend = largest_magnitude(a), divisor = most(1, smallest_magnitude(b));
    vt_wide largest = is_bounded(a) ? dividend / divisor : VT_ENDLESS;
    vt_wide rest = least(dividend, largest_magnitude(b) - 1);
    if (vt_fact_is_constant(a) && vt_fact_is_constant(b)) {
        *quotient = vt_fact_number(a->low / b->low, a->low / b->low);
        *remainder = vt_fact_number(a->low % b->low, a->low % b->low);
        return;
    }
    *quotient = result(a->low >= 0 && b->low >= 0 ? a->low / b->high : -largest, largest, 1, a->longest);
    *remainder = dividend < divisor ? result(a->low, a->high, a->stride, 0)
                                    : vt_fact_number(a->low < 0 ? -rest : 0, a->high > 0 ? rest : 0);
}

vt_fact vt_fact_with_sign(const vt_fact *a, bool negative) {
    vt_fact size = a->low >= 0 ? *a : a->high <= 0 ? negated(a) : *a;
    if (size.low < 0) {
        size.high = largest_magnitude(a);
        size.low = 0;
        size.stride = 1;
    }
    if (negative) size = negated(&size);
    size.minus_zero = negative;
    return tidy(size);
}

static vt_wide all_ones(uint32_t length) {
    return VT_POWER(length) - 1;
}

static vt_fact as_long_as_both(vt_wide low, vt_wide high, const vt_fact *a, const vt_fact *b) {
    return vt_fact_bits(low, high, (uint32_t)most(a->shortest, b->shortest),
                        (uint32_t)most(a->longest, b->longest));
}

vt_fact vt_fact_or(const vt_fact *a, const vt_fact *b) {
    vt_wide high = least(a->high + b->high, all_ones(bits_of(a->high | b->high)));
    vt_fact either = as_long_as_both(most(a->low, b->low), high, a, b);
    either.minimal |= a->minimal && b->minimal;
    return tidy(either);
}

vt_fact vt_fact_and(const vt_fact *a, const vt_fact *b) {
    vt_wide high = all_ones((uint32_t)most(a->longest, b->longest));
    if (a->shortest >= b->longest) high = least(high, a->high); /* then a is not padded with ones */
    if (b->shortest >= a->longest) high = least(high, b->high);
    return as_long_as_both(0, high, a, b);
}

vt_fact vt_fact_not(const vt_fact *a) {
    vt_wide low = most(0, all_ones(a->shortest) - a->high);
    return vt_fact_bits(low, most(low, all_ones(a->longest) - a->low), a->shortest, a->longest);
}

bool vt_fact_clamp(vt_fact *a, vt_wide low, vt_wide high) {
    if (low > a->low)
        a->low = a->stride > 1 ? low + (a->stride - (low - a->low) % a->stride) % a->stride : low;
    a->high = least(a->high, high);
    if (a->low > a->high) return false;
    *a = tidy(*a);
    return true;
}

bool vt_fact_assume_greater(vt_fact *a, vt_fact *b, bool holds) {
    vt_fact *upper = holds ? a : b, *lower = holds ? b : a;
    return vt_fact_clamp(upper, lower->low + holds, VT_ENDLESS) &&
           vt_fact_clamp(lower, -VT_ENDLESS, upper->high - holds);
}

static bool exclude(vt_fact *a, const vt_fact *b) {
    return !vt_fact_is_constant(b) ||
           vt_fact_clamp(a, a->low + (a->low == b->low), a->high - (a->high == b->low));
}

bool vt_fact_assume_equal(vt_fact *a, vt_fact *b, bool holds) {
    if (holds) return vt_fact_clamp(a, b->low, b->high) && vt_fact_clamp(b, a->low, a->high);
    return exclude(a, b) && exclude(b, a);
}

static vt_wide next_threshold(vt_wide bound, const vt_wide *thresholds) {
    while (*thresholds < bound) thresholds++;
    return *thresholds;
}

static void widen_from(vt_fact *a, const vt_fact *before) {
    const vt_wide highs[] = {UINT32_MAX, INT64_MAX, UINT64_MAX, VT_ENDLESS};
    const vt_wide depths[] = {0, VT_POWER(32), VT_POWER(63), VT_ENDLESS};
    const vt_wide lengths[] = {32, 64, VT_UVC_SHORT_BITS, UINT32_MAX};
    if (a->stride != before->stride) a->stride = common_stride(a->stride, 8); /* alignment is what matters */
    if (a->high > before->high) a->high = next_threshold(a->high, highs);
    if (a->low < before->low) {
        vt_wide floor = -next_threshold(-a->low, depths);
        a->low = floor == -VT_ENDLESS || !a->stride ? floor : floor + (a->low - floor) % a->stride;
    }
    if (a->shortest < before->shortest) a->shortest = 0;
    if (a->longest > before->longest) a->longest = (uint32_t)next_threshold(a->longest, lengths);
}

static bool same(const vt_fact *a, const vt_fact *b) {
    return a->low == b->low && a->high == b->high && a->stride == b->stride && a->shortest == b->shortest &&
           a->longest == b->longest && a->minimal == b->minimal && a->minus_zero == b->minus_zero &&
           a->opaque == b->opaque;
}

bool vt_fact_join(vt_fact *into, const vt_fact *other, bool widen) {
    if (same(into, other)) return false;
    vt_fact both = {
        .low = least(into->low, other->low),
        .high = most(into->high, other->high),
        .stride = common_stride(common_stride(into->stride, other->stride), into->low - other->low),
        .shortest = (uint32_t)least(into->shortest, other->shortest),
        .longest = (uint32_t)most(into->longest, other->longest),
        .minimal = into->minimal && other->minimal,
        .minus_zero = into->minus_zero || other->minus_zero,
        .opaque = into->opaque || other->opaque,
    };
    if (same(into, &both)) return false;
    if (widen) widen_from(&both, into);
    both = tidy(both);
    bool changed = !same(into, &both);
    *into = both;
    return changed;
}
