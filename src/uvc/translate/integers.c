/* Translates integer instructions. The UVC has no words: wrapping is a remainder, shifting is MULT or DIV,
 * and a two's complement number is the magnitude of its bits. */
#include "uvc/memory.h"
#include "uvc/translate/function.h"

/* The instructions of each width come in this order, from its `eq` and from its `add`. */
typedef enum { EQ, NE, LT_S, LT_U, GT_S, GT_U, LE_S, LE_U, GE_S, GE_U } relation;
typedef enum {
    ADD,
    SUB,
    MUL,
    DIV_S,
    DIV_U,
    REM_S,
    REM_U,
    AND,
    OR,
    XOR,
    SHL,
    SHR_S,
    SHR_U,
    ROTL,
    ROTR
} operation;

/* One instruction of two operands. r starts as a copy of a, ends as the result, and is never b's register. */
typedef struct {
    vt_function *f;
    vt_writer *out;
    unsigned width;
    vt_value a, b;
    vt_reg r;
} binary;

static uint64_t sign_bit(unsigned width) {
    return vt_ones(width) / 2 + 1;
}

static unsigned capped(unsigned bits, unsigned most) {
    return (unsigned)vt_least(bits, most);
}

/* Maps -2^(width-1) ... 2^(width-1) - 1, in order, to 0 ... 2^width - 1. */
static void bias(vt_writer *out, vt_reg r, unsigned width) {
    VT_EMIT(out, ADD, r, vt_power(width - 1));
    vt_emit_wrap(out, r, width);
}

void vt_emit_sign_extension(vt_writer *out, vt_reg r, unsigned from, unsigned to) {
    bias(out, r, from);
    VT_EMIT(out, ADD, r, vt_number(out, (0 - sign_bit(from)) & vt_ones(to)));
    vt_emit_wrap(out, r, to);
}

/* Each of the operations below returns how many bits its result can have. */

static unsigned wrap_if_needed(const binary *op, unsigned bits) {
    if (bits > op->width) vt_emit_wrap(op->out, op->r, op->width);
    return capped(bits, op->width);
}

static unsigned add(const binary *op) {
    VT_EMIT(op->out, ADD, op->r, vt_register_of(op->f, op->b));
    return wrap_if_needed(op, vt_wider(op->a, op->b) + 1);
}

static unsigned subtract(const binary *op) {
    VT_EMIT(op->out, ADD, op->r, vt_power(op->width));
    VT_EMIT(op->out, SUBT, op->r, vt_register_of(op->f, op->b));
    return wrap_if_needed(op, op->width + 1);
}

static unsigned multiply(const binary *op) {
    VT_EMIT(op->out, MULT, op->r, vt_register_of(op->f, op->b));
    return wrap_if_needed(op, op->a.bits + op->b.bits);
}

static void trap_if_equal(const binary *op, vt_reg reg, uint64_t value, vt_trap trap) {
    VT_EMIT(op->out, EQU, reg, vt_number(op->out, value));
    vt_trap_on_flag(op->f, trap);
}

static void check_divisor(const binary *op) {
    if (op->b.kind != VT_CONSTANT || !op->b.constant)
        trap_if_equal(op, vt_register_of(op->f, op->b), 0, VT_TRAP_DIVISION);
}

static unsigned divide_unsigned(const binary *op, bool remainder) {
    check_divisor(op);
    VT_EMIT(op->out, DIV, op->r, vt_register_of(op->f, op->b), remainder ? op->r : VT_UNUSED);
    return op->a.bits;
}

/* Turns two's complement into the UVC's own sign and magnitude. */
static void make_signed(vt_writer *out, vt_reg r, unsigned width) {
    bias(out, r, width);
    VT_EMIT(out, SUBT, r, vt_power(width - 1));
}

static unsigned divide_signed(const binary *op, bool remainder) {
    vt_writer *out = op->out;
    vt_reg divisor = vt_register_of(op->f, op->b);
    check_divisor(op);
    if (op->b.kind != VT_CONSTANT || op->b.bits == op->width) {
        if (!remainder) { /* only the least number over -1 overflows */
            vt_reg safe = vt_label(out);
            VT_EMIT(out, GRT, vt_number(out, vt_ones(op->width)), divisor);
            VT_EMIT(out, BRC, safe);
            trap_if_equal(op, op->r, sign_bit(op->width), VT_TRAP_OVERFLOW);
            vt_place(out, safe);
        }
        VT_EMIT(out, LOADR, VT_RIGHT, divisor);
        divisor = VT_RIGHT;
        make_signed(out, divisor, op->width);
    }
    make_signed(out, op->r, op->width);
    VT_EMIT(out, DIV, op->r, divisor, remainder ? op->r : VT_UNUSED);
    VT_EMIT(out, ADD, op->r, vt_power(op->width));
    return wrap_if_needed(op, op->width + 1);
}

/* AND pads with ones and NOT keeps the length, so their operands first get the full width. */
static void widen(const binary *op, vt_reg r) {
    VT_EMIT(op->out, OR, r, vt_padded(op->out, 0, op->width));
}

static vt_reg widened_b(const binary *op) {
    if (op->b.kind == VT_CONSTANT) return vt_padded(op->out, op->b.constant, op->width);
    VT_EMIT(op->out, LOADR, VT_RIGHT, op->b.reg);
    widen(op, VT_RIGHT);
    return VT_RIGHT;
}

static unsigned bitwise_and(const binary *op) {
    if (op->b.kind == VT_CONSTANT && op->b.constant == vt_ones(op->b.bits)) {
        vt_emit_wrap(op->out, op->r, op->b.bits);
    } else {
        widen(op, op->r);
        VT_EMIT(op->out, AND, op->r, widened_b(op));
    }
    return capped(op->a.bits, op->b.bits);
}

static unsigned bitwise_or(const binary *op) {
    VT_EMIT(op->out, OR, op->r, vt_register_of(op->f, op->b));
    return vt_wider(op->a, op->b);
}

/* (a or b) and not (a and b): unlike the shorter (a or b) - (a and b), it is plainly never negative. */
static unsigned bitwise_xor(const binary *op) {
    widen(op, op->r);
    if (op->b.kind == VT_CONSTANT && op->b.constant == vt_ones(op->width)) {
        VT_EMIT(op->out, NOT, op->r);
        return op->width;
    }
    vt_reg b = widened_b(op);
    VT_EMIT(op->out, LOADR, VT_SPARE, op->r);
    VT_EMIT(op->out, AND, VT_SPARE, b);
    VT_EMIT(op->out, NOT, VT_SPARE);
    VT_EMIT(op->out, OR, op->r, b);
    VT_EMIT(op->out, AND, op->r, VT_SPARE);
    return vt_wider(op->a, op->b);
}

static unsigned constant_count(const binary *op) {
    return (unsigned)(op->b.constant % op->width);
}

/* 2 to the power of b modulo the width, or of -b. Good until the next call. */
static vt_reg shift_factor(const binary *op, bool negated) {
    if (op->b.kind == VT_CONSTANT)
        return vt_power(negated ? (op->width - constant_count(op)) % op->width : constant_count(op));
    VT_EMIT(op->out, LOADR, VT_RIGHT, negated ? vt_power(op->width) : op->b.reg);
    if (negated) VT_EMIT(op->out, SUBT, VT_RIGHT, op->b.reg);
    VT_EMIT(op->out, DIV, VT_RIGHT, vt_number(op->out, op->width), VT_SHIFT_COUNT);
    return VT_SHIFT_FACTOR;
}

static unsigned shift_left(const binary *op) {
    VT_EMIT(op->out, MULT, op->r, shift_factor(op, false));
    return wrap_if_needed(op, op->a.bits + (op->b.kind == VT_CONSTANT ? constant_count(op) : op->width - 1));
}

static unsigned shift_right(const binary *op) {
    VT_EMIT(op->out, DIV, op->r, shift_factor(op, false), VT_UNUSED);
    return op->a.bits - (op->b.kind == VT_CONSTANT ? capped(op->a.bits, constant_count(op)) : 0);
}

/* Shifts the biased value, then takes off the bias shifted likewise. */
static unsigned shift_right_signed(const binary *op) {
    if (op->a.bits < op->width) return shift_right(op);
    vt_writer *out = op->out;
    vt_reg factor = shift_factor(op, false);
    bias(out, op->r, op->width);
    VT_EMIT(out, DIV, op->r, factor, VT_UNUSED);
    if (op->b.kind == VT_CONSTANT) {
        uint64_t shifted_bias = sign_bit(op->width) >> constant_count(op);
        VT_EMIT(out, ADD, op->r, vt_number(out, (0 - shifted_bias) & vt_ones(op->width)));
    } else {
        VT_EMIT(out, LOADR, VT_SPARE, vt_power(op->width - 1));
        VT_EMIT(out, DIV, VT_SPARE, factor, VT_UNUSED);
        VT_EMIT(out, ADD, op->r, vt_power(op->width));
        VT_EMIT(out, SUBT, op->r, VT_SPARE);
    }
    return wrap_if_needed(op, op->width + 1);
}

static unsigned rotate(const binary *op, bool left) {
    VT_EMIT(op->out, DIV, op->r, shift_factor(op, left), VT_SPARE);
    VT_EMIT(op->out, MULT, VT_SPARE, shift_factor(op, !left));
    if (op->b.kind != VT_CONSTANT) vt_emit_wrap(op->out, VT_SPARE, op->width);
    VT_EMIT(op->out, OR, op->r, VT_SPARE);
    return op->width;
}

static unsigned operate(const binary *op, operation which) {
    switch (which) {
    case ADD: return add(op);
    case SUB: return subtract(op);
    case MUL: return multiply(op);
    case DIV_S:
    case REM_S: return divide_signed(op, which == REM_S);
    case DIV_U:
    case REM_U: return divide_unsigned(op, which == REM_U);
    case AND: return bitwise_and(op);
    case OR: return bitwise_or(op);
    case XOR: return bitwise_xor(op);
    case SHL: return shift_left(op);
    case SHR_S: return shift_right_signed(op);
    case SHR_U: return shift_right(op);
    case ROTL:
    case ROTR: return rotate(op, which == ROTL);
    }
    return op->width;
}

static vt_value pop_operand(vt_function *f, unsigned width) {
    vt_value value = vt_pop(f);
    value.bits = capped(value.bits, width);
    return value;
}

static void translate_operation(vt_function *f, operation which, unsigned width) {
    binary op = {.f = f, .out = f->out, .width = width, .b = pop_operand(f, width)};
    op.a = pop_operand(f, width);
    vt_reg result = vt_destination(f);
    bool commutes = which == ADD || which == MUL || which == AND || which == OR || which == XOR;
    if (commutes && (op.a.kind == VT_CONSTANT || vt_same_reg(op.b.reg, result))) {
        vt_value first = op.a;
        op.a = op.b;
        op.b = first;
    }
    op.r = vt_same_reg(op.b.reg, result) ? VT_LEFT : result;
    vt_emit_move(f->out, op.r, vt_register_of(f, op.a));
    unsigned bits = operate(&op, which);
    vt_emit_move(f->out, result, op.r);
    vt_push_register(f, result, bits);
}

static vt_value biased(vt_function *f, vt_value value, vt_reg scratch, unsigned width) {
    if (value.kind == VT_CONSTANT) {
        value.constant ^= sign_bit(width);
        return value;
    }
    VT_EMIT(f->out, LOADR, scratch, value.reg);
    bias(f->out, scratch, width);
    value.reg = scratch;
    return value;
}

/* The UVC compares by EQU and GRT alone. */
static const struct {
    vt_uvc_op op;
    bool is_signed, swapped, negated;
} relations[] = {
    [EQ] = {.op = VT_UVC_EQU},
    [NE] = {.op = VT_UVC_EQU, .negated = true},
    [LT_S] = {.op = VT_UVC_GRT, .swapped = true, .is_signed = true},
    [LT_U] = {.op = VT_UVC_GRT, .swapped = true},
    [GT_S] = {.op = VT_UVC_GRT, .is_signed = true},
    [GT_U] = {.op = VT_UVC_GRT},
    [LE_S] = {.op = VT_UVC_GRT, .negated = true, .is_signed = true},
    [LE_U] = {.op = VT_UVC_GRT, .negated = true},
    [GE_S] = {.op = VT_UVC_GRT, .swapped = true, .negated = true, .is_signed = true},
    [GE_U] = {.op = VT_UVC_GRT, .swapped = true, .negated = true},
};

static void translate_relation(vt_function *f, relation which, unsigned width) {
    vt_value b = vt_pop(f), a = vt_pop(f);
    if (relations[which].is_signed && vt_wider(a, b) >= width) {
        a = biased(f, a, VT_LEFT, width);
        b = biased(f, b, VT_RIGHT, width);
    }
    bool swapped = relations[which].swapped;
    vt_reg first = vt_register_of(f, swapped ? b : a), second = vt_register_of(f, swapped ? a : b);
    vt_emit(f->out, (vt_pending_instruction){relations[which].op, {first, second}});
    vt_push(f, (vt_value){.kind = relations[which].negated ? VT_NOT_FLAG : VT_FLAG});
}

static void translate_is_zero(vt_function *f) {
    vt_bytes ahead = f->code;
    bool set_means_nonzero = vt_test(f, vt_pop(f), vt_wasm_next_instruction(&ahead).op == VT_WASM_IF);
    vt_push(f, (vt_value){.kind = set_means_nonzero ? VT_NOT_FLAG : VT_FLAG});
}

static void translate_leading_zeros(vt_function *f, unsigned width) {
    VT_EMIT(f->out, LOADR, VT_LEFT, vt_register_of(f, vt_pop(f)));
    VT_EMIT(f->out, ADD, VT_LEFT, vt_number(f->out, 0)); /* drops the leading zeros */
    VT_EMIT(f->out, RLEN, VT_LEFT, VT_LEFT);
    vt_reg result = vt_destination(f);
    VT_EMIT(f->out, LOADR, result, vt_number(f->out, width));
    VT_EMIT(f->out, SUBT, result, VT_LEFT);
    vt_push_register(f, result, vt_bit_length(width));
}

/* Sign-extends the low `from` bits to `to` bits; if the two are equal, just keeps those bits. */
static void translate_resize(vt_function *f, unsigned from, unsigned to) {
    vt_reg value = vt_register_of(f, vt_pop(f));
    vt_reg result = vt_destination(f);
    vt_emit_move(f->out, result, value);
    if (from == to)
        vt_emit_wrap(f->out, result, to);
    else
        vt_emit_sign_extension(f->out, result, from, to);
    vt_push_register(f, result, to);
}

static bool translate_unary(vt_function *f, vt_wasm_op op) {
    switch (op) {
    case VT_WASM_I32_EQZ:
    case VT_WASM_I64_EQZ: translate_is_zero(f); return true;
    case VT_WASM_I32_CLZ: translate_leading_zeros(f, 32); return true;
    case VT_WASM_I64_CLZ: translate_leading_zeros(f, 64); return true;
    case VT_WASM_I32_WRAP_I64: translate_resize(f, 32, 32); return true;
    case VT_WASM_I32_EXTEND8_S: translate_resize(f, 8, 32); return true;
    case VT_WASM_I32_EXTEND16_S: translate_resize(f, 16, 32); return true;
    case VT_WASM_I64_EXTEND8_S: translate_resize(f, 8, 64); return true;
    case VT_WASM_I64_EXTEND16_S: translate_resize(f, 16, 64); return true;
    case VT_WASM_I64_EXTEND32_S:
    case VT_WASM_I64_EXTEND_I32_S: translate_resize(f, 32, 64); return true;
    case VT_WASM_I64_EXTEND_I32_U: vt_push(f, pop_operand(f, 32)); return true;
    default:
        return op >= VT_WASM_I32_REINTERPRET_F32 && op <= VT_WASM_F64_REINTERPRET_I64; /* the same bits */
    }
}

bool vt_translate_integer(vt_function *f, vt_wasm_op op) {
    if (op >= VT_WASM_I32_EQ && op <= VT_WASM_I32_GE_U)
        translate_relation(f, (relation)(op - VT_WASM_I32_EQ), 32);
    else if (op >= VT_WASM_I64_EQ && op <= VT_WASM_I64_GE_U)
        translate_relation(f, (relation)(op - VT_WASM_I64_EQ), 64);
    else if (op >= VT_WASM_I32_ADD && op <= VT_WASM_I32_ROTR)
        translate_operation(f, (operation)(op - VT_WASM_I32_ADD), 32);
    else if (op >= VT_WASM_I64_ADD && op <= VT_WASM_I64_ROTR)
        translate_operation(f, (operation)(op - VT_WASM_I64_ADD), 64);
    else
        return translate_unary(f, op);
    return true;
}
