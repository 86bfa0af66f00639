/* Writes programs that are random, yet sound enough to run for a while: addresses, lengths and targets are
 * mostly set up just before they are used, and loops and calls draw on a common store of fuel. Each seed
 * allows only some traits. A program with none is tame: it keeps its values in words and its memory in
 * lasting segments, as translated C does, so that native code can run it to its end. */
#include "random_program.h"

#include "check.h"
#include "uvc/instruction.h"
#include "uvc/module.h"

#include <stdlib.h>

typedef vt_uvc_operand reg;

enum { SIGNS = 1, LONG_VALUES = 2, INDIRECTION = 4, ARGUMENTS = 8, REWRITING = 16, MISTAKES = 32, WILD = 64 };

/* In each segment the first few registers hold data. These have one use each. */
enum { DATA_REGISTERS = 3, POINTER = 8, ADDRESS, TARGET, FIRST_CONSTANT = 100 };
enum { BOOKKEEPING = 900, PAGE_BITS = 32768, MOST_SECTIONS = 4, MOST_DEPTH = 3 };

typedef struct {
    vt_bit_writer bits;
    bool negative;
} constant;

typedef struct {
    uint64_t seed;
    unsigned traits;
    VT_ARRAY(constant) constants;
    uint32_t sections[MOST_SECTIONS], section_count, section;
    vt_bit_writer code;
} writer;

static uint64_t below(writer *w, uint64_t count) {
    return (check_random(&w->seed) >> 8) % count;
}

static bool one_in(writer *w, uint64_t count) {
    return below(w, count) == 0;
}

static bool at_times(writer *w, unsigned trait, uint64_t count) {
    return w->traits & trait && one_in(w, count);
}

#define ONE_OF(w, ...) \
    ((const uint64_t[]){__VA_ARGS__}[below(w, sizeof((const uint64_t[]){__VA_ARGS__}) / sizeof(uint64_t))])

/* The order in which C evaluates an initialiser is open, so at most one operand may draw random numbers. */
#define EMIT(w, op, ...) vt_uvc_encode(&(w)->code, (vt_uvc_op)(op), (const reg[3]){__VA_ARGS__})

/* ---- Values ---- */

static reg add_constant(writer *w, vt_bit_writer bits, bool negative) {
    if (!VT_PUSH(w->constants, (constant){bits, negative})) abort();
    return (reg){0, FIRST_CONSTANT + (uint32_t)w->constants.count - 1, false};
}

static reg signed_number(writer *w, uint64_t value, bool negative) {
    vt_bit_writer bits = {0};
    vt_bits_put(&bits, value, vt_bit_length(value));
    return add_constant(w, bits, negative);
}

static reg number(writer *w, uint64_t value) {
    return signed_number(w, value, false);
}

static reg power(writer *w, unsigned exponent) {
    vt_bit_writer bits = {0};
    for (unsigned i = 0; i <= exponent; i++) vt_bits_put(&bits, i == 0, 1);
    return add_constant(w, bits, false);
}

/* A label is a constant that gets its value when it is placed. */
static reg label(writer *w) {
    return number(w, 0);
}

static void place(writer *w, reg which) {
    vt_bits_put(&w->constants.items[which.number - FIRST_CONSTANT].bits, w->code.length, 32);
}

static uint64_t edge_length(writer *w) {
    if (at_times(w, LONG_VALUES, 40)) return below(w, 6000);
    if (at_times(w, LONG_VALUES, 3)) return ONE_OF(w, 65, 66, 95, 96, 97, 127, 128, 129, 130, 192, 193, 257);
    return one_in(w, 3) ? below(w, 65) : ONE_OF(w, 0, 1, 8, 8, 16, 31, 32, 32, 33, 63, 64, 64);
}

/* Zero, all ones, a power of two, one, long runs, or noise. */
static void put_edge_bits(writer *w, vt_bit_writer *bits, uint64_t length) {
    uint64_t pattern = below(w, 9);
    bool run = true;
    for (uint64_t i = 0; i < length; i++) {
        if (one_in(w, pattern < 6 ? 24 : 2)) run = !run;
        bool shapes[] = {false, true, i == 0, i + 1 == length};
        vt_bits_put(bits, pattern < VT_COUNT(shapes) ? shapes[pattern] : run, 1);
    }
}

static reg edge_value(writer *w) {
    vt_bit_writer bits = {0};
    put_edge_bits(w, &bits, edge_length(w));
    return add_constant(w, bits, at_times(w, SIGNS, 3));
}

static void emit_loadc(writer *w, reg r, uint64_t length) {
    EMIT(w, VT_UVC_LOADC, r);
    vt_bits_put(&w->code, length, 32);
    put_edge_bits(w, &w->code, length);
}

/* ---- Operands ---- */

static uint32_t some_segment(writer *w) {
    if (at_times(w, ARGUMENTS, 4)) return 2;
    return (uint32_t)ONE_OF(w, 0, 1, 3, 3, 1000, 1000, 1000, UINT32_MAX, w->section);
}

static uint32_t memory_segment(writer *w) {
    return w->traits ? some_segment(w) : (uint32_t)ONE_OF(w, 0, 1, 3, 3);
}

/* May first emit an instruction that sets a pointer to the register. */
static reg reached(writer *w, reg r) {
    if (!at_times(w, INDIRECTION, 6)) return r;
    reg pointer = {r.segment, POINTER, false};
    uint64_t target = one_in(w, 8) ? ONE_OF(w, POINTER, INT32_MAX, UINT32_MAX, 515) : r.number;
    EMIT(w, VT_UVC_LOADR, pointer, number(w, target));
    pointer.indirect = true;
    return pointer;
}

static reg variable(writer *w) {
    uint32_t segment = some_segment(w);
    reg r = {segment, (uint32_t)below(w, DATA_REGISTERS), false};
    if (at_times(w, MISTAKES, 150)) return (reg){r.segment, r.number, true};
    return reached(w, r);
}

static reg source(writer *w) {
    return one_in(w, 2) ? variable(w) : edge_value(w);
}

/* The value that is wanted, but for a rare mistake. */
static reg about(writer *w, uint64_t value) {
    if (at_times(w, MISTAKES, 40)) return one_in(w, 2) ? signed_number(w, value, true) : source(w);
    return signed_number(w, value, !value && at_times(w, SIGNS, 4));
}

/* Near the places that a dump shows: a page's edge just after the code, and far ones. */
static uint64_t landmark(writer *w) {
    return one_in(w, 5) ? ONE_OF(w, UINT64_C(1) << 32, UINT64_C(1) << 60, (UINT64_C(1) << 62) - 128)
                        : 8 * PAGE_BITS;
}

static reg address_in(writer *w, uint32_t segment, uint64_t value) {
    reg r = {segment, ADDRESS, false};
    EMIT(w, VT_UVC_LOADR, r, about(w, value));
    return r;
}

static reg some_address(writer *w) {
    uint64_t value = landmark(w) - 128;
    value += one_in(w, 2) ? below(w, 256) : 8 * below(w, 32);
    return address_in(w, memory_segment(w), value);
}

/* ---- Statements ---- */

static void emit_block(writer *w, unsigned depth);

static void emit_operation(writer *w) {
    uint64_t op = ONE_OF(w, VT_UVC_LOADR, VT_UVC_LOADR, VT_UVC_ADD, VT_UVC_ADD, VT_UVC_SUBT, VT_UVC_MULT,
                         VT_UVC_OR, VT_UVC_AND, VT_UVC_NOT, VT_UVC_RLEN, VT_UVC_PSIGN, VT_UVC_NSIGN);
    reg a = variable(w);
    if (op == VT_UVC_NSIGN && !(w->traits & SIGNS))
        emit_loadc(w, a, edge_length(w));
    else
        EMIT(w, op, a, one_in(w, 10) ? a : source(w));
    if (one_in(w, 6)) emit_loadc(w, variable(w), edge_length(w));
}

/* Logic on a fixed length, or arithmetic that dips below zero and is wrapped back. */
static void emit_tame_operation(writer *w) {
    reg a = variable(w), first = source(w), second = source(w), x = {1000, 20, false}, y = {1000, 21, false};
    vt_bit_writer zeros = {0};
    vt_bits_put(&zeros, 0, 64);
    reg padding = add_constant(w, zeros, false);
    uint64_t op = ONE_OF(w, VT_UVC_OR, VT_UVC_AND, VT_UVC_NOT, VT_UVC_ADD, VT_UVC_SUBT, VT_UVC_MULT);
    bool is_logic = op >= VT_UVC_NOT;
    for (int i = 0; i < 2; i++) {
        reg r = i ? y : x;
        EMIT(w, VT_UVC_LOADR, r, i ? second : first);
        if (is_logic) {
            EMIT(w, VT_UVC_OR, r, padding);
        } else {
            EMIT(w, VT_UVC_DIV, r, power(w, 1 + (unsigned)below(w, 31)), r);
            EMIT(w, VT_UVC_SUBT, r, number(w, ONE_OF(w, 0, 1, 128, UINT64_C(1) << 31)));
        }
    }
    EMIT(w, op, x, y);
    if (!is_logic) {
        if (one_in(w, 2)) EMIT(w, VT_UVC_DIV, x, signed_number(w, 7, op == VT_UVC_ADD), one_in(w, 2) ? x : y);
        EMIT(w, VT_UVC_ADD, x, power(w, 64));
        EMIT(w, VT_UVC_DIV, x, power(w, 64), x);
    }
    EMIT(w, VT_UVC_LOADR, a, x);
}

static void emit_division(writer *w) {
    reg a = variable(w), b = source(w), c = one_in(w, 4) ? a : variable(w), skipped = label(w);
    if (!at_times(w, MISTAKES, 6)) {
        EMIT(w, VT_UVC_EQU, b, number(w, 0));
        EMIT(w, VT_UVC_BRC, skipped);
    }
    EMIT(w, VT_UVC_DIV, a, b, c);
    place(w, skipped);
}

/* Arithmetic that wraps, as translated C has it. */
static void emit_wrapping(writer *w) {
    reg a = variable(w), b = source(w), first = source(w);
    reg modulus = power(w, (unsigned)ONE_OF(w, 1, 8, 31, 32, 32, 32, 63, 64, 64)), spare = variable(w);
    uint64_t op = ONE_OF(w, VT_UVC_ADD, VT_UVC_ADD, VT_UVC_SUBT, VT_UVC_SUBT, VT_UVC_MULT, VT_UVC_OR);
    if (at_times(w, MISTAKES, 6)) modulus = source(w);
    if (one_in(w, 2)) EMIT(w, VT_UVC_LOADR, a, first);
    if (op == VT_UVC_SUBT && !w->traits) modulus = power(w, 64);
    if (op == VT_UVC_SUBT) EMIT(w, VT_UVC_ADD, a, at_times(w, WILD, 5) ? first : modulus);
    if (!one_in(w, 5)) EMIT(w, op, a, b);
    EMIT(w, VT_UVC_DIV, a, modulus, at_times(w, WILD, 4) ? spare : a);
}

static void emit_access(writer *w) {
    reg a = variable(w), length = about(w, edge_length(w)), address = reached(w, some_address(w));
    uint64_t op = ONE_OF(w, VT_UVC_LOAD, VT_UVC_STORE, VT_UVC_STORE);
    if (at_times(w, SIGNS, 4)) op = ONE_OF(w, VT_UVC_LSIGN, VT_UVC_SSIGN);
    EMIT(w, op, a, address, length);
}

/* A load or store at a byte address that runs backwards, as translated C has it. */
static void emit_backward_access(writer *w) {
    reg a = variable(w), length = about(w, ONE_OF(w, 8, 16, 32, 64, 12)), pointer = variable(w);
    reg address = {one_in(w, 4) ? memory_segment(w) : 3, ADDRESS, false}, skipped = label(w);
    reg top = about(w, 8 * PAGE_BITS + ONE_OF(w, 64, 64, 96, 3)), factor = signed_number(w, 8, true);
    if (!one_in(w, 4)) EMIT(w, VT_UVC_DIV, pointer, number(w, 24), pointer);
    if (!at_times(w, MISTAKES, 4)) {
        EMIT(w, VT_UVC_GRT, pointer, number(w, 20));
        EMIT(w, VT_UVC_BRC, skipped);
    }
    EMIT(w, VT_UVC_LOADR, address, pointer);
    EMIT(w, VT_UVC_MULT, address, factor);
    EMIT(w, VT_UVC_ADD, address, top);
    EMIT(w, ONE_OF(w, VT_UVC_LOAD, VT_UVC_STORE), a, address, length);
    if (one_in(w, 3)) EMIT(w, VT_UVC_LOADR, variable(w), address);
    place(w, skipped);
}

static void emit_message(writer *w) {
    if (one_in(w, 3)) {
        reg type = variable(w), length = variable(w);
        EMIT(w, VT_UVC_IN, type, length, some_address(w));
    } else {
        reg type = about(w, ONE_OF(w, 0, 5, UINT32_MAX)), length = about(w, edge_length(w));
        if (at_times(w, MISTAKES, 10)) type = source(w);
        EMIT(w, VT_UVC_OUT, type, length, some_address(w));
    }
}

static void emit_jump(writer *w, vt_uvc_op op, reg target) {
    if (at_times(w, MISTAKES, 30)) target = one_in(w, 2) ? source(w) : number(w, below(w, 2000));
    if (one_in(w, 4)) {
        reg copy = {some_segment(w), TARGET, false};
        EMIT(w, VT_UVC_LOADR, copy, target);
        target = reached(w, copy);
    }
    EMIT(w, op, target);
}

static void emit_choice(writer *w, unsigned depth) {
    reg a = variable(w), b = source(w), skipped = label(w);
    if (!one_in(w, 8)) EMIT(w, ONE_OF(w, VT_UVC_GRT, VT_UVC_GRT, VT_UVC_EQU), a, b);
    emit_jump(w, VT_UVC_BRC, skipped);
    emit_block(w, depth + 1);
    place(w, skipped);
}

/* Goes to the label once the fuel is used up, and at times before. */
static void emit_fuel_check(writer *w, reg done) {
    reg used = {BOOKKEEPING, 0, false};
    EMIT(w, VT_UVC_ADD, used, number(w, 1));
    EMIT(w, VT_UVC_GRT, used, number(w, 2 + below(w, 16)));
    EMIT(w, VT_UVC_BRC, done);
}

static void emit_loop(writer *w, unsigned depth) {
    reg again = label(w), done = label(w);
    place(w, again);
    emit_block(w, depth + 1);
    emit_fuel_check(w, done);
    emit_jump(w, VT_UVC_BR, again);
    place(w, done);
}

static void emit_call(writer *w) {
    reg done = label(w);
    emit_fuel_check(w, done);
    reg section = about(w, w->sections[below(w, w->section_count)] + at_times(w, MISTAKES, 20));
    reg entry = about(w, one_in(w, 6) ? VT_UVC_OPCODE_BITS + 2 * VT_UVC_OPERAND_BITS : 0);
    EMIT(w, VT_UVC_CALL, section, entry, about(w, w->traits & ARGUMENTS ? some_segment(w) : 0));
    place(w, done);
}

/* Overwrites the opcode, a register number or the constant of the instruction that follows. */
static void emit_rewrite(writer *w) {
    reg address = {w->section, ADDRESS, false}, victim = label(w), a = {3, 0, false}, b = {1000, 1, false};
    uint64_t part = below(w, 3);
    const uint64_t offsets[] = {0, 71, 104}, lengths[] = {8, 1, 8};
    reg bits = part ? variable(w) : about(w, ONE_OF(w, VT_UVC_SUBT, VT_UVC_OR, VT_UVC_GRT, VT_UVC_ADD));
    EMIT(w, VT_UVC_LOADR, address, victim);
    EMIT(w, VT_UVC_ADD, address, number(w, offsets[part]));
    EMIT(w, VT_UVC_STORE, bits, address, number(w, lengths[part]));
    place(w, victim);
    if (part == 2)
        emit_loadc(w, a, 8);
    else
        EMIT(w, VT_UVC_ADD, a, b);
}

/* Jumps over some bits that are no instruction, so that decoding from the start goes astray. */
static void emit_data(writer *w) {
    reg after = label(w);
    EMIT(w, VT_UVC_BR, after);
    put_edge_bits(w, &w->code, below(w, 100));
    place(w, after);
}

static void emit_statement(writer *w, unsigned depth) {
    switch (below(w, depth < MOST_DEPTH ? 20 : 17)) {
    case 0:
    case 1: emit_division(w); break;
    case 2:
    case 3: emit_wrapping(w); break;
    case 4:
    case 5: emit_access(w); break;
    case 6:
    case 7: emit_backward_access(w); break;
    case 8: emit_message(w); break;
    case 9: emit_call(w); break;
    case 10:
        if (at_times(w, REWRITING, 2)) emit_rewrite(w);
        if (at_times(w, REWRITING, 12)) emit_data(w);
        break;
    case 17:
    case 18: emit_choice(w, depth); break;
    case 19: emit_loop(w, depth); break;
    default: (w->traits ? emit_operation : emit_tame_operation)(w);
    }
}

static void emit_block(writer *w, unsigned depth) {
    for (uint64_t count = 1 + below(w, depth ? 6 : 24); count; count--) emit_statement(w, depth);
}

/* ---- Whole sections ---- */

/* Sends the register's sign and then its bits. */
static void emit_dump(writer *w, reg r) {
    reg length = {BOOKKEEPING, 1, false}, sign_at = {BOOKKEEPING, 2, false}, at = {BOOKKEEPING, 3, false};
    if (!w->traits) EMIT(w, VT_UVC_ADD, r, number(w, 0)); /* native code keeps no lengths, only values */
    EMIT(w, VT_UVC_RLEN, length, r);
    EMIT(w, VT_UVC_SSIGN, r, sign_at);
    EMIT(w, VT_UVC_STORE, r, at, length);
    EMIT(w, VT_UVC_ADD, length, at);
    EMIT(w, VT_UVC_OUT, at, length, sign_at);
}

static void emit_dumps(writer *w, bool of_all) {
    const uint32_t segments[] = {1000, 1, 0, 3, UINT32_MAX, w->section, 2};
    EMIT(w, VT_UVC_LOADR, {BOOKKEEPING, 3, false}, number(w, 1));
    for (size_t i = 0; i < VT_COUNT(segments); i++) {
        if ((segments[i] == 2 && !(w->traits & ARGUMENTS)) || (i && !of_all && !one_in(w, 4))) continue;
        for (uint32_t k = 0; k < DATA_REGISTERS; k++) emit_dump(w, (reg){segments[i], k, false});
        if (!w->traits && segments[i] > 3) continue;
        reg at = {segments[i], ADDRESS, false}, length = number(w, 512);
        EMIT(w, VT_UVC_LOADR, at, number(w, landmark(w) - 256));
        EMIT(w, VT_UVC_OUT, length, length, at);
    }
}

static void emit_section(writer *w, bool is_first) {
    for (uint32_t k = 0; k < DATA_REGISTERS; k++) {
        reg value = edge_value(w); /* a call may enter after the first of these */
        if (!k || one_in(w, 2)) EMIT(w, VT_UVC_LOADR, {1000, k, false}, value);
        if (is_first) EMIT(w, VT_UVC_LOADR, {3, k, false}, edge_value(w));
    }
    emit_block(w, 0);
    emit_dumps(w, is_first);
    if (!at_times(w, MISTAKES, 12)) EMIT(w, one_in(w, is_first ? 3 : 30) ? VT_UVC_STOP : VT_UVC_BREAK, {0});
}

static void make_input(writer *w, random_program *program) {
    for (size_t i = 0; i < RANDOM_MESSAGES; i++) {
        uint32_t bits = (uint32_t)(edge_length(w) % (RANDOM_BODY_BYTES * 8));
        for (uint32_t k = 0; k < bits; k++)
            program->bodies[i][k / 8] |= (uint8_t)(below(w, 2) << (7 - k % 8));
        program->input[i] = (vt_uvc_message){(uint32_t)ONE_OF(w, 0, 9, UINT32_MAX), bits, program->bodies[i]};
    }
}

bool random_program_make(uint64_t seed, random_program *program) {
    writer w = {.seed = seed, .sections = {1001, 7, 4000000000, 999}};
    vt_uvc_module module = {0};
    bool made = true;
    *program = (random_program){0};
    if (seed % 3) w.traits = WILD | (unsigned)below(&w, WILD);
    w.section_count = 1 + (uint32_t)below(&w, MOST_SECTIONS);
    if (one_in(&w, 4)) w.sections[0] = 4;
    for (uint32_t i = 0; i < w.section_count; i++) {
        w.section = w.sections[i];
        emit_section(&w, i == 0);
        made &= !vt_uvc_module_add_section(&module, w.section, w.code.bytes.data, 0, (uint32_t)w.code.length,
                                           NULL);
        vt_buffer_free(&w.code.bytes);
        w.code.length = 0;
    }
    for (uint32_t i = 0; i < w.constants.count; i++) {
        constant *c = &w.constants.items[i];
        made &= !vt_uvc_module_add_constant(&module, FIRST_CONSTANT + i, c->negative, c->bits.bytes.data, 0,
                                            (uint32_t)c->bits.length, NULL);
        vt_buffer_free(&c->bits.bytes);
    }
    make_input(&w, program);
    made &= !vt_uvc_module_write(&module, &program->module, NULL);
    vt_uvc_module_free(&module);
    free(w.constants.items);
    return made;
}
