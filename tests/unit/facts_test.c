/* Native code reads memory unchecked on the word of facts, so every rule must cover every value. This test
 * builds facts from sample values, applies a rule to both, and looks for the sample in the result. */
#include "base/bits.h"
#include "check.h"
#include "uvc/native/facts.h"

enum { ROUNDS = 200000 };

typedef struct {
    vt_fact fact;
    vt_wide value; /* one that the fact covers */
} sample;

static vt_wide random_value(uint64_t *state, bool with_sign) {
    static const unsigned edges[] = {0, 3, 8, 31, 32, 59};
    vt_wide value =
        VT_POWER(edges[check_random(state) % VT_COUNT(edges)]) + (int)(check_random(state) % 5) - 1;
    if (check_random(state) % 2) value = check_random(state) >> (4 + check_random(state) % 60);
    value -= check_random(state) % 2 ? value % 24 : 0; /* so that strides arise */
    return with_sign && check_random(state) % 2 ? -value : value;
}

static uint32_t length_of(vt_wide value) {
    uint32_t length = 0;
    for (; value; value /= 2) length++;
    return length;
}

static bool covers(const vt_fact *fact, vt_wide value, uint32_t length) {
    bool in_range =
        (fact->low == -VT_ENDLESS || value >= fact->low) && (fact->high == VT_ENDLESS || value <= fact->high);
    bool in_step = fact->stride ? (value - fact->low) % fact->stride == 0 : value == fact->low;
    return in_range && in_step && length >= fact->shortest && length <= fact->longest &&
           (!fact->minimal || length == length_of(value));
}

#define CHECK_NUMBER(fact, value) CHECK(covers(&(fact), value, length_of(value)))

static sample random_sample(uint64_t *state, bool with_sign) {
    vt_wide value = random_value(state, with_sign);
    sample made = {vt_fact_number(value, value), value};
    for (uint64_t joins = check_random(state) % 4; joins; joins--) {
        value = random_value(state, with_sign);
        vt_fact other = vt_fact_number(value, value);
        vt_fact_join(&made.fact, &other, check_random(state) % 4 == 0);
        CHECK_NUMBER(made.fact, made.value);
        CHECK_NUMBER(made.fact, value);
        CHECK(!vt_fact_join(&made.fact, &other, true));
        if (check_random(state) % 2) made.value = value;
    }
    return made;
}

static void check_arithmetic(const sample *a, const sample *b) {
    vt_fact sum = vt_fact_add(&a->fact, &b->fact), difference = vt_fact_subtract(&a->fact, &b->fact);
    vt_fact product = vt_fact_multiply(&a->fact, &b->fact), twice = vt_fact_subtract(&sum, &product);
    CHECK_NUMBER(sum, a->value + b->value);
    CHECK_NUMBER(difference, a->value - b->value);
    CHECK_NUMBER(product, a->value * b->value);
    CHECK_NUMBER(twice, a->value + b->value - a->value * b->value);
    vt_fact plus = vt_fact_with_sign(&a->fact, false), minus = vt_fact_with_sign(&a->fact, true);
    CHECK_NUMBER(plus, a->value < 0 ? -a->value : a->value);
    CHECK_NUMBER(minus, a->value < 0 ? a->value : -a->value);
    CHECK(a->value || minus.minus_zero);
    if (!b->value) return;
    vt_fact quotient, remainder;
    vt_fact_divide(&a->fact, &b->fact, &quotient, &remainder);
    CHECK_NUMBER(quotient, a->value / b->value);
    CHECK_NUMBER(remainder, a->value % b->value);
}

static void check_assumptions(const sample *a, const sample *b) {
    for (int equal = 0; equal < 2; equal++) {
        vt_fact left = a->fact, right = b->fact;
        CHECK(equal ? vt_fact_assume_equal(&left, &right, a->value == b->value)
                    : vt_fact_assume_greater(&left, &right, a->value > b->value));
        CHECK_NUMBER(left, a->value);
        CHECK_NUMBER(right, b->value);
    }
}

/* Half the time the sample gets a fixed length, as from LOAD. Returns its length. */
static uint32_t choose_length(uint64_t *state, sample *a) {
    if (check_random(state) % 2) return length_of(a->value);
    uint32_t length = a->fact.longest + (uint32_t)(check_random(state) % (65 - a->fact.longest));
    a->fact = vt_fact_bits(a->fact.low, a->fact.high, length, length);
    return length;
}

static void check_logic(uint64_t *state) {
    sample a = random_sample(state, false), b = random_sample(state, false);
    uint32_t a_length = choose_length(state, &a), b_length = choose_length(state, &b);
    uint32_t length = a_length > b_length ? a_length : b_length;
    vt_fact either = vt_fact_or(&a.fact, &b.fact), both = vt_fact_and(&a.fact, &b.fact),
            inverse = vt_fact_not(&a.fact);
    vt_wide a_padded = a.value + VT_POWER(length) - VT_POWER(a_length);
    vt_wide b_padded = b.value + VT_POWER(length) - VT_POWER(b_length);
    CHECK(covers(&either, a.value | b.value, length));
    CHECK(covers(&both, a_padded & b_padded, length));
    CHECK(covers(&inverse, VT_POWER(a_length) - 1 - a.value, a_length));
}

int main(void) {
    uint64_t state = 1;
    for (int round = 0; round < ROUNDS; round++) {
        sample a = random_sample(&state, round % 2), b = random_sample(&state, round % 3);
        check_arithmetic(&a, &b);
        check_assumptions(&a, &b);
        check_logic(&state);
    }
    return check_summary();
}
