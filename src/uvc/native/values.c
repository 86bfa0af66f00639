/* Turns the UVC's arithmetic back into the host's: remainders into masks, quotients into shifts, biased
 * numbers into signed ones. Each rule is an identity of whole numbers, and holds for any module. */
#include "uvc/native/lines.h"

#include <inttypes.h>

/* A value seen as scale * base + offset. A constant has the scale 0. */
typedef struct {
    vt_id base;
    vt_wide scale, offset;
} parts;

static parts parts_of(const vt_body *body, vt_id a) {
    const vt_line *line = &body->lines.items[a];
    if (line->role > VT_LINE_SCALED) return (parts){a, 1, 0};
    return (parts){line->operands.of[0], line->scale, line->offset};
}

static vt_form form_of(const vt_body *body, vt_id a) {
    return body->lines.items[a].form;
}

static vt_id operand_of(const vt_body *body, vt_id a, int which) {
    return body->lines.items[a].operands.of[which];
}

static vt_id with_form(vt_body *body, vt_form form, vt_id a) {
    if (a) body->lines.items[a].form = form;
    return a;
}

static vt_id pure(vt_body *body, const char *text, vt_id a, vt_id b) {
    return vt_add_text(body, VT_LINE_PURE, VT_OF(a, b), "%s", text);
}

vt_id vt_constant(vt_body *body, vt_wide value) {
    return value ? vt_add_line(body, (vt_line){.role = VT_LINE_CONSTANT, .offset = value}) : 0;
}

/* factor * a + addend, unless that would leave the range in which the parts stay true. */
static bool combine(vt_wide factor, vt_wide a, vt_wide addend, vt_wide *result) {
    return !__builtin_mul_overflow(factor, a, result) && !__builtin_add_overflow(*result, addend, result) &&
           *result > -VT_ENDLESS && *result < VT_ENDLESS;
}

vt_id vt_scaled(vt_body *body, vt_id a, vt_wide scale, vt_wide offset) {
    parts old = parts_of(body, a), new = {.base = old.base};
    if (!combine(scale, old.scale, 0, &new.scale) || !combine(scale, old.offset, offset, &new.offset))
        new = (parts){pure(body, "$0", a, 0), scale, offset};
    if (!new.scale) return vt_constant(body, new.offset);
    if (new.scale == 1 && !new.offset) return new.base;
    return vt_add_line(body, (vt_line){new.scale, new.offset, VT_LINE_SCALED, .operands = VT_OF(new.base)});
}

/* Offsets move outwards, where they meet others and cancel. */
vt_id vt_sum(vt_body *body, vt_id a, vt_id b, bool subtract) {
    parts x = parts_of(body, a), y = parts_of(body, b);
    vt_wide sign = subtract ? -1 : 1, offset = 0;
    if (!y.scale) return vt_scaled(body, a, 1, sign * y.offset);
    if (!x.scale) return vt_scaled(body, b, sign, x.offset);
    const char *text = subtract ? "$0 - $1" : "$0 + $1";
    if (!combine(sign, y.offset, x.offset, &offset)) return pure(body, text, a, b);
    vt_id left = vt_scaled(body, x.base, x.scale, 0), right = vt_scaled(body, y.base, y.scale, 0);
    return vt_scaled(body, pure(body, text, left, right), 1, offset);
}

vt_id vt_two_to_the(vt_body *body, vt_id exponent) {
    return with_form(body, VT_FORM_POWER, pure(body, "1ull << $0", exponent, 0));
}

vt_id vt_product(vt_body *body, vt_id a, vt_id b) {
    parts x = parts_of(body, a), y = parts_of(body, b);
    if (form_of(body, b) == VT_FORM_POWER) return pure(body, "$0 << $1", a, operand_of(body, b, 0));
    if (!y.scale) return vt_scaled(body, a, y.offset, 0);
    if (!x.scale) return vt_scaled(body, b, x.offset, 0);
    return pure(body, "$0 * $1", a, b);
}

vt_id vt_exact_quotient(vt_body *body, vt_id a, uint64_t divisor) {
    parts x = parts_of(body, a);
    if (x.scale % divisor || x.offset % divisor) return pure(body, "$0 / $1", a, vt_constant(body, divisor));
    return vt_scaled(body, x.base, x.scale / divisor, x.offset / divisor);
}

static bool is_word_size(unsigned bits) {
    return bits == 8 || bits == 16 || bits == 32 || bits == 64;
}

static vt_id low_bits(vt_body *body, vt_id a, unsigned bits) {
    parts x = parts_of(body, a);
    vt_wide modulus = VT_POWER(bits), half = modulus / 2, offset = x.offset & (modulus - 1);
    if (!x.scale || !bits) return vt_constant(body, offset);
    if (offset == half && is_word_size(bits)) { /* (y + half) mod 2^bits is y read as signed, plus half */
        vt_id y = vt_scaled(body, x.base, x.scale, 0);
        vt_id extended = vt_add_text(body, VT_LINE_PURE, VT_OF(y), "(u64)(i%u)$0", bits);
        return vt_scaled(body, with_form(body, VT_FORM_SIGNED, extended), 1, half);
    }
    a = vt_scaled(body, x.base, x.scale, offset > half ? offset - modulus : offset);
    if (is_word_size(bits)) return vt_add_text(body, VT_LINE_PURE, VT_OF(a), "(u64)(u%u)$0", bits);
    return pure(body, "$0 & $1", a, vt_constant(body, modulus - 1));
}

/* Whether the value is a signed word plus a constant. */
static bool is_biased(const vt_body *body, parts x) {
    return x.scale == 1 && form_of(body, x.base) == VT_FORM_SIGNED;
}

static vt_id high_bits(vt_body *body, vt_id a, unsigned dropped) {
    parts x = parts_of(body, a);
    if (!dropped) return a;
    if (dropped >= 64) return 0;
    if (!is_biased(body, x) || x.offset % VT_POWER(dropped))
        return vt_add_text(body, VT_LINE_PURE, VT_OF(a), "$0 >> %u", dropped);
    vt_id shifted = vt_add_text(body, VT_LINE_PURE, VT_OF(x.base), "(u64)((i64)$0 >> %u)", dropped);
    return vt_scaled(body, with_form(body, VT_FORM_SIGNED, shifted), 1, x.offset / VT_POWER(dropped));
}

void vt_divide(vt_body *body, const vt_id *operands, const vt_fact *facts, vt_id *quotient,
               vt_id *remainder) {
    vt_id a = operands[0], b = operands[1];
    int exponent = vt_fact_exponent(&facts[1]);
    if (facts[0].low >= 0 && exponent >= 0) {
        *quotient = high_bits(body, a, (unsigned)exponent);
        *remainder = facts[0].high < facts[1].low ? a : low_bits(body, a, (unsigned)exponent);
    } else if (facts[0].low >= 0 && form_of(body, b) == VT_FORM_POWER) {
        *quotient = pure(body, "$0 >> $1", a, operand_of(body, b, 0));
        *remainder = pure(body, "$0 & ($1 - 1)", a, b);
    } else if (facts[0].low < 0 || facts[1].low < 0) {
        *quotient = pure(body, "signed_quotient($0, $1)", a, b);
        *remainder = pure(body, "signed_remainder($0, $1)", a, b);
    } else {
        bool narrow = facts[0].high <= UINT32_MAX && facts[1].high <= UINT32_MAX;
        *quotient = pure(body, narrow ? "(u64)((u32)$0 / (u32)$1)" : "$0 / $1", a, b);
        *remainder = pure(body, narrow ? "(u64)((u32)$0 % (u32)$1)" : "$0 % $1", a, b);
    }
}

/* The value less `bias` as a signed word, if its parts show it to be one. */
static bool remove_bias(vt_body *body, vt_id a, vt_wide bias, vt_id *word) {
    parts x = parts_of(body, a);
    *word = x.scale ? x.base : vt_constant(body, x.offset - bias);
    if (x.scale) return is_biased(body, x) && x.offset == bias;
    return x.offset - bias >= INT64_MIN && x.offset - bias <= INT64_MAX;
}

vt_id vt_compare(vt_body *body, const char *relation, const vt_id *operands, const vt_fact *facts) {
    parts first = parts_of(body, operands[0]);
    vt_wide bias = first.scale ? first.offset : parts_of(body, operands[1]).offset;
    vt_id a = 0, b = 0;
    const char *casts[2] = {"(i64)", "(i64)"};
    if (!remove_bias(body, operands[0], bias, &a) || !remove_bias(body, operands[1], bias, &b)) {
        a = operands[0];
        b = operands[1];
        bool both_signed = vt_fact_is_signed_word(&facts[0]) && vt_fact_is_signed_word(&facts[1]);
        if (facts[0].low >= 0 && facts[1].low >= 0)
            casts[0] = casts[1] = "";
        else if (!both_signed)
            for (int i = 0; i < 2; i++) casts[i] = facts[i].low < 0 ? "(__int128)(i64)" : "(__int128)";
    }
    return vt_add_text(body, VT_LINE_PURE, VT_OF(a, b), "(u64)(%s$0 %s %s$1)", casts[0], relation, casts[1]);
}

vt_id vt_magnitude(vt_body *body, vt_id a, const vt_fact *fact) {
    if (fact->low >= 0) return a;
    return fact->high <= 0 ? vt_scaled(body, a, -1, 0) : pure(body, "magnitude($0)", a, 0);
}

vt_id vt_length(vt_body *body, vt_id a, const vt_fact *fact) {
    if (fact->shortest == fact->longest) return vt_constant(body, fact->longest);
    return pure(body, "bit_length($0)", vt_magnitude(body, a, fact), 0);
}

vt_id vt_bitwise_or(vt_body *body, vt_id a, vt_id b) {
    return !a ? b : !b ? a : with_form(body, VT_FORM_OR, pure(body, "$0 | $1", a, b));
}

/* As many ones as the register is long. */
static vt_id mask_of(vt_body *body, vt_id a, const vt_fact *fact) {
    if (fact->shortest == fact->longest) return vt_constant(body, VT_POWER(fact->longest) - 1);
    return pure(body, "ones($0)", vt_length(body, a, fact), 0);
}

vt_id vt_bitwise_not(vt_body *body, vt_id a, const vt_fact *fact) {
    return with_form(body, VT_FORM_XOR, pure(body, "$0 ^ $1", a, mask_of(body, a, fact)));
}

static bool same_value(const vt_body *body, vt_id a, vt_id b) {
    parts x = parts_of(body, a), y = parts_of(body, b);
    return x.base == y.base && x.scale == y.scale && x.offset == y.offset;
}

/* Whether a is p | q and b is (p & q) ^ mask, with a mask that covers a. */
static bool is_exclusive_or(const vt_body *body, vt_id a, vt_id b, const vt_fact *fact) {
    if (form_of(body, a) != VT_FORM_OR || form_of(body, b) != VT_FORM_XOR) return false;
    vt_id both = operand_of(body, b, 0);
    parts mask = parts_of(body, operand_of(body, b, 1));
    return form_of(body, both) == VT_FORM_AND && !mask.scale && mask.offset >= fact->high &&
           !(mask.offset & (mask.offset + 1)) &&
           same_value(body, operand_of(body, a, 0), operand_of(body, both, 0)) &&
           same_value(body, operand_of(body, a, 1), operand_of(body, both, 1));
}

vt_id vt_bitwise_and(vt_body *body, const vt_id *operands, const vt_fact *facts) {
    vt_id padded[2];
    for (int i = 0; i < 2; i++) {
        padded[i] = operands[i];
        if (facts[i].shortest >= facts[!i].longest) continue;
        vt_id own = mask_of(body, operands[i], &facts[i]), other = mask_of(body, operands[!i], &facts[!i]);
        padded[i] = vt_add_text(body, VT_LINE_PURE, VT_OF(operands[i], own, other), "$0 | (~$1 & $2)");
    }
    vt_id a = padded[0], b = padded[1];
    if (is_exclusive_or(body, a, b, &facts[0]))
        return pure(body, "$0 ^ $1", operand_of(body, a, 0), operand_of(body, a, 1));
    return with_form(body, VT_FORM_AND, pure(body, "$0 & $1", a, b));
}
