/* The conditions under which each instruction can work on 64-bit words and still do exactly what the UVC
 * does. Whatever would be a fault, or make a register long enough to count as memory, is outside them. */
#include "uvc/native/proof.h"

#include "uvc/engine.h"

enum { MOST_TARGETS = 1 << 16 }; /* of one computed branch */

bool vt_reads_operand(vt_uvc_op op, unsigned operand) {
    if (operand >= vt_uvc_ops[op].operands || (int)operand == vt_written_operand(op, 1)) return false;
    return operand || !(op == VT_UVC_LOAD || op == VT_UVC_LOADR || op == VT_UVC_LOADC || op == VT_UVC_RLEN ||
                        op == VT_UVC_IN);
}

int vt_address_operand(vt_uvc_op op) {
    return op == VT_UVC_IN || op == VT_UVC_OUT ? 2 : op <= VT_UVC_SSIGN ? 1 : -1;
}

static bool require(vt_proof *proof, unsigned operand, uint64_t high) {
    vt_fact *fact = &proof->operands[operand];
    if (!vt_fact_is_exact(fact)) return false;
    proof->guards[operand] = (vt_guard){!vt_fact_within(fact, 0, high), high};
    return vt_fact_clamp(fact, 0, high);
}

/* LOAD and LOADC keep the sign that the register had. */
static bool fill(vt_proof *proof, vt_fact bits) {
    const vt_fact *before = &proof->operands[0];
    proof->results[0] = vt_fact_with_sign(&bits, before->high < 0);
    return !bits.opaque && (vt_fact_is_plus(before) || before->high < 0);
}

static bool prove_load(vt_proof *proof) {
    const vt_fact *length = &proof->operands[2];
    return require(proof, 2, 64) && fill(proof, vt_fact_bits(0, VT_POWER(length->high) - 1,
                                                             (uint32_t)length->low, (uint32_t)length->high));
}

static bool prove_store(vt_proof *proof) {
    const vt_fact *value = &proof->operands[0];
    if (proof->stores_constant) return true;
    return (value->low >= 0 || vt_fact_is_exact(value)) && require(proof, 2, 64);
}

static bool prove_sign(vt_proof *proof, bool may_be_plus, bool may_be_minus) {
    const vt_fact *a = &proof->operands[0];
    vt_fact minus = vt_fact_with_sign(a, true);
    proof->results[0] = vt_fact_with_sign(a, !may_be_plus);
    if (may_be_minus) vt_fact_join(&proof->results[0], &minus, false);
    return vt_fact_is_exact(a);
}

/* Sums and products are right modulo 2^64 whatever their size. That serves if a DIV is about to cut them
 * down; otherwise they are checked, on the bet that a counter or a sum stays within a word. */
static bool prove_arithmetic(vt_proof *proof, vt_fact result) {
    bool needs_check = !vt_fact_is_exact(&result) && !vt_fact_is_constant(&result) && !proof->wraps_soon;
    proof->checks_overflow =
        needs_check && vt_fact_is_exact(&proof->operands[0]) && vt_fact_is_exact(&proof->operands[1]);
    bool possible =
        !proof->checks_overflow || (result.low >= 0 ? vt_fact_clamp(&result, 0, UINT64_MAX)
                                                    : vt_fact_clamp(&result, INT64_MIN, INT64_MAX));
    proof->results[0] = result;
    return possible && result.longest <= VT_UVC_SHORT_BITS;
}

static bool prove_division(vt_proof *proof) {
    const vt_fact *a = &proof->operands[0], *b = &proof->operands[1];
    bool by_power = a->low >= 0 && vt_fact_exponent(b) >= 0;
    bool in_words = (vt_fact_within(a, 0, UINT64_MAX) && vt_fact_within(b, 0, UINT64_MAX)) ||
                    (vt_fact_is_signed_word(a) && vt_fact_is_signed_word(b));
    if (!by_power && (!in_words || vt_fact_within(b, 0, 0))) return false;
    vt_fact_divide(a, b, &proof->results[0], &proof->results[1]);
    proof->results[0].opaque = !vt_fact_is_exact(a) && !vt_fact_is_constant(&proof->results[0]);
    return true;
}

static bool prove_comparison(vt_proof *proof, bool (*assume)(vt_fact *, vt_fact *, bool)) {
    const vt_fact *a = &proof->operands[0], *b = &proof->operands[1];
    if (!vt_fact_is_exact(a) || !vt_fact_is_exact(b)) return false;
    bool possible[2];
    for (int holds = 0; holds < 2; holds++) {
        vt_fact left = *a, right = *b;
        possible[holds] = assume(&left, &right, holds);
    }
    proof->results[0] = vt_fact_number(!possible[0], possible[1] || !possible[0]);
    return true;
}

static bool is_word_of_bits(const vt_fact *a) {
    return vt_fact_is_plus(a) && vt_fact_is_exact(a) && a->longest <= 64;
}

static bool prove_logic(vt_proof *proof, vt_uvc_op op) {
    const vt_fact *a = &proof->operands[0], *b = &proof->operands[op == VT_UVC_NOT ? 0 : 1];
    if (!is_word_of_bits(a) || !is_word_of_bits(b)) return false;
    proof->results[0] = op == VT_UVC_OR    ? vt_fact_or(a, b)
                        : op == VT_UVC_AND ? vt_fact_and(a, b)
                                           : vt_fact_not(a);
    return op == VT_UVC_OR || (vt_fact_has_length(a) && vt_fact_has_length(b));
}

/* The targets past the end of the section, which all fault, share one guard. */
static bool prove_jump(vt_proof *proof) {
    const vt_fact *target = &proof->operands[0];
    bool few = vt_fact_is_constant(target) || (target->high - target->low) / target->stride < MOST_TARGETS;
    return few && require(proof, 0, proof->section->length - 1);
}

static bool is_constant_field(const vt_fact *a) {
    return vt_fact_is_constant(a) && vt_fact_within(a, 0, UINT32_MAX);
}

/* Passing a private segment costs memory by a rule that only the interpreters follow. */
static bool prove_call(const vt_fact *operands) {
    return is_constant_field(&operands[0]) && is_constant_field(&operands[1]) &&
           (vt_fact_within(&operands[2], 0, 1) || vt_fact_within(&operands[2], 3, VT_UVC_FIRST_PRIVATE - 1));
}

static bool operands_are_at_hand(vt_proof *proof) {
    vt_uvc_op op = proof->instruction->op;
    for (unsigned i = proof->stores_constant; i < 3; i++)
        if (vt_reads_operand(op, i) && proof->operands[i].opaque) return false;
    int address = vt_address_operand(op);
    return address < 0 || require(proof, (unsigned)address, VT_UVC_ADDRESS_LIMIT - 1);
}

bool vt_prove(vt_proof *proof) {
    const vt_uvc_instruction *instruction = proof->instruction;
    const vt_fact *a = &proof->operands[0], *b = &proof->operands[1];
    if (!operands_are_at_hand(proof)) return false;
    switch (instruction->op) {
    case VT_UVC_LOAD: return prove_load(proof);
    case VT_UVC_STORE: return prove_store(proof);
    case VT_UVC_LSIGN: return prove_sign(proof, true, true);
    case VT_UVC_SSIGN: return vt_fact_is_exact(a) && !a->minus_zero;
    case VT_UVC_LOADR: proof->results[0] = *b; return true;
    case VT_UVC_PSIGN: return prove_sign(proof, true, false);
    case VT_UVC_NSIGN: return prove_sign(proof, false, true);
    case VT_UVC_LOADC:
        return fill(proof,
                    vt_fact_string(proof->section->code, instruction->string_at, instruction->string_length));
    case VT_UVC_RLEN:
        proof->results[0] = vt_fact_number(b->shortest, b->longest);
        return vt_fact_has_length(b);
    case VT_UVC_ADD: return prove_arithmetic(proof, vt_fact_add(a, b));
    case VT_UVC_SUBT: return prove_arithmetic(proof, vt_fact_subtract(a, b));
    case VT_UVC_MULT: return prove_arithmetic(proof, vt_fact_multiply(a, b));
    case VT_UVC_DIV: return prove_division(proof);
    case VT_UVC_GRT: return prove_comparison(proof, vt_fact_assume_greater);
    case VT_UVC_EQU: return prove_comparison(proof, vt_fact_assume_equal);
    case VT_UVC_NOT:
    case VT_UVC_OR:
    case VT_UVC_AND: return prove_logic(proof, instruction->op);
    case VT_UVC_BR: return prove_jump(proof);
    case VT_UVC_BRC: return is_constant_field(a);
    case VT_UVC_CALL: return prove_call(proof->operands);
    case VT_UVC_BREAK:
    case VT_UVC_STOP: return true;
    case VT_UVC_IN: proof->results[0] = proof->results[1] = vt_fact_number(0, UINT32_MAX); return true;
    case VT_UVC_OUT: return require(proof, 0, UINT32_MAX) && require(proof, 1, UINT32_MAX);
    }
    return false;
}
