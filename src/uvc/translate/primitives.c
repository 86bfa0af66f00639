/* The sections that C cannot express: the imports of guest/include/uvc.h, and the traps. */
#include "uvc/translate/linker.h"

#include <vitrine/uvc_streams.h>

#include <string.h>

#define CHANNEL_ADDRESS ((vt_reg){VT_SEGMENT_CHANNEL, 0, false})
#define INPUT_POSITION ((vt_reg){VT_SEGMENT_CHANNEL, 1, false})

enum { BODY_SIZE_BITS = 29 }; /* a body has fewer than 2^29 bytes */

/* The private registers of these sections. */
enum { TYPE, POINTER, COUNT, DONE, VALUE, SPARE, DROPPED };

static void trap_if_greater(vt_linker *linker, vt_reg a, vt_reg b, vt_trap trap) {
    vt_writer *out = &linker->out;
    vt_reg failed = vt_label(out), passed = vt_label(out);
    VT_EMIT(out, GRT, a, b);
    VT_EMIT(out, BRC, failed);
    VT_EMIT(out, BR, passed);
    vt_place(out, failed);
    vt_emit_trap(linker, trap);
    vt_place(out, passed);
}

static void check_buffer(vt_linker *linker) {
    VT_EMIT(&linker->out, LOADR, vt_frame(SPARE), vt_frame(POINTER));
    VT_EMIT(&linker->out, ADD, vt_frame(SPARE), vt_frame(COUNT));
    trap_if_greater(linker, vt_frame(SPARE), VT_MEMORY_SIZE, VT_TRAP_BOUNDS);
}

/* AND pads with ones, so the register first gets the mask's length. */
static void keep_bits(vt_writer *out, vt_reg r, uint64_t mask) {
    VT_EMIT(out, OR, r, vt_padded(out, 0, 64));
    VT_EMIT(out, AND, r, vt_padded(out, mask, 64));
}

/* Swaps neighbouring bytes, then pairs, then halves: a form that C compilers know. */
static void reverse_bytes(vt_writer *out, vt_reg value, vt_reg spare) {
    for (unsigned bits = 8; bits < 64; bits *= 2) {
        uint64_t every_other = UINT64_MAX / (vt_ones(bits) + 2);
        VT_EMIT(out, LOADR, spare, value);
        VT_EMIT(out, DIV, spare, vt_power(bits), vt_frame(DROPPED));
        keep_bits(out, spare, every_other);
        keep_bits(out, value, every_other);
        VT_EMIT(out, MULT, value, vt_power(bits));
        VT_EMIT(out, OR, value, spare);
    }
}

/* Copies `step` bytes, 8 or 1, at a time between memory and the channel while that many are left. Memory lies
 * backwards and a message forwards, so the bytes of each step change order. */
static void copy_loop(vt_writer *out, unsigned step, bool to_channel) {
    vt_reg value = vt_frame(VALUE), spare = vt_frame(SPARE), done = vt_frame(DONE);
    vt_reg again = vt_label(out), finished = vt_label(out), bits = vt_number(out, 8 * step);
    vt_place(out, again);
    VT_EMIT(out, LOADR, spare, done);
    VT_EMIT(out, ADD, spare, vt_number(out, step));
    VT_EMIT(out, GRT, spare, vt_frame(COUNT));
    VT_EMIT(out, BRC, finished);
    VT_EMIT(out, LOADR, done, spare);
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, done);
    VT_EMIT(out, SUBT, CHANNEL_ADDRESS, vt_number(out, step));
    VT_EMIT(out, MULT, CHANNEL_ADDRESS, vt_number(out, 8));
    VT_EMIT(out, ADD, spare, vt_frame(POINTER));
    vt_emit_address(out, spare, 0);
    VT_EMIT(out, LOAD, value, to_channel ? VT_MEMORY_ADDRESS : CHANNEL_ADDRESS, bits);
    if (step == 8) reverse_bytes(out, value, spare);
    VT_EMIT(out, STORE, value, to_channel ? CHANNEL_ADDRESS : VT_MEMORY_ADDRESS, bits);
    VT_EMIT(out, BR, again);
    vt_place(out, finished);
}

static void copy_body(vt_writer *out, bool to_channel) {
    vt_emit_wrap(out, vt_frame(COUNT), BODY_SIZE_BITS); /* changes nothing, and shows the range */
    copy_loop(out, 8, to_channel);
    copy_loop(out, 1, to_channel);
}

static void emit_send(vt_linker *linker) {
    vt_writer *out = &linker->out;
    VT_EMIT(out, LOADR, vt_frame(POINTER), vt_argument(1, 32));
    VT_EMIT(out, LOADR, vt_frame(COUNT), vt_argument(2, 32));
    check_buffer(linker);
    trap_if_greater(linker, vt_frame(COUNT), vt_number(out, (1u << BODY_SIZE_BITS) - 1), VT_TRAP_MESSAGE);
    copy_body(out, true);
    VT_EMIT(out, MULT, vt_frame(COUNT), vt_number(out, 8));
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, vt_number(out, 0));
    VT_EMIT(out, OUT, vt_argument(0, 32), vt_frame(COUNT), CHANNEL_ADDRESS);
}

static void emit_receive(vt_linker *linker) {
    vt_writer *out = &linker->out;
    vt_reg arrived = vt_frame(VALUE), counted = vt_label(out);
    VT_EMIT(out, LOADR, vt_frame(POINTER), vt_argument(0, 32));
    VT_EMIT(out, LOADR, vt_frame(COUNT), vt_argument(1, 32));
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, vt_number(out, 0));
    VT_EMIT(out, IN, vt_frame(TYPE), arrived, CHANNEL_ADDRESS);
    VT_EMIT(out, DIV, arrived, vt_number(out, 8), vt_frame(SPARE));
    VT_EMIT(out, GRT, arrived, vt_frame(COUNT));
    VT_EMIT(out, BRC, counted);
    VT_EMIT(out, LOADR, vt_frame(COUNT), arrived);
    vt_place(out, counted);
    check_buffer(linker);
    copy_body(out, false);
    VT_EMIT(out, LOADR, vt_result(32), vt_frame(COUNT));
}

static void send_field(vt_writer *out, vt_reg type, vt_reg value, vt_reg bits) {
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, vt_number(out, 0));
    VT_EMIT(out, STORE, value, CHANNEL_ADDRESS, bits);
    VT_EMIT(out, OUT, type, bits, CHANNEL_ADDRESS);
}

static void emit_send_number(vt_linker *linker) {
    vt_writer *out = &linker->out;
    VT_EMIT(out, LOADR, vt_frame(COUNT), vt_argument(2, 32));
    trap_if_greater(linker, vt_frame(COUNT), vt_number(out, 64), VT_TRAP_MESSAGE);
    send_field(out, vt_argument(0, 32), vt_argument(1, 64), vt_frame(COUNT));
}

/* The body arrives after 64 zero bits, so its last 64 bits start at its length, however short it is. */
static void emit_receive_number(vt_linker *linker) {
    vt_writer *out = &linker->out;
    vt_reg zero = vt_number(out, 0), word = vt_number(out, 64);
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, zero);
    VT_EMIT(out, STORE, zero, CHANNEL_ADDRESS, word);
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, word);
    VT_EMIT(out, IN, vt_frame(TYPE), vt_frame(COUNT), CHANNEL_ADDRESS);
    VT_EMIT(out, LOADR, CHANNEL_ADDRESS, vt_frame(COUNT));
    VT_EMIT(out, LOAD, vt_frame(VALUE), CHANNEL_ADDRESS, word);
    VT_EMIT(out, LOADR, vt_result(64), vt_frame(VALUE));
}

static void emit_stop(vt_linker *linker) {
    VT_EMIT0(&linker->out, STOP);
}

static void emit_position(vt_linker *linker) {
    VT_EMIT(&linker->out, LOADR, vt_result(64), INPUT_POSITION);
}

static void emit_set_position(vt_linker *linker) {
    VT_EMIT(&linker->out, LOADR, INPUT_POSITION, vt_argument(0, 64));
}

static void emit_numbered_trap(vt_linker *linker) {
    vt_writer *out = &linker->out;
    for (vt_trap trap = VT_TRAP_OVERFLOW; trap < VT_TRAP_BOUNDS; trap++)
        trap_if_greater(linker, vt_number(out, trap + 1), vt_argument(0, 32), trap);
    vt_emit_trap(linker, VT_TRAP_BOUNDS);
}

static const struct {
    const char *name, *signature;
    bool runtime_only;
    void (*emit)(vt_linker *linker);
} primitives[] = {
    {"send", "iii:", false, emit_send},
    {"send_number", "iIi:", false, emit_send_number},
    {"receive", "ii:i", false, emit_receive},
    {"receive_number", ":I", false, emit_receive_number},
    {"stop", ":", false, emit_stop},
    {"position", ":I", true, emit_position},
    {"set_position", "I:", true, emit_set_position},
    {"trap", "i:", true, emit_numbered_trap},
};

const char *vt_primitive_name(uint32_t row) {
    return primitives[row].name;
}

const char *vt_find_primitive(vt_bytes name, bool for_runtime, uint32_t *row) {
    for (*row = 0; *row < VT_COUNT(primitives); ++*row)
        if (vt_wasm_name_is(name, primitives[*row].name) && (for_runtime || !primitives[*row].runtime_only))
            return primitives[*row].signature;
    return NULL;
}

void vt_emit_primitive_section(vt_linker *linker, uint32_t row) {
    primitives[row].emit(linker);
    VT_EMIT0(&linker->out, BREAK);
}

/* Says why on standard error, and stops with the exit status of a guest fault. */
void vt_emit_trap_section(vt_linker *linker, vt_trap trap) {
#define AS_LINE(name, text) "trap: " text "\n",
    static const char *const lines[] = {VT_TRAPS(AS_LINE)};
    vt_writer *out = &linker->out;
    vt_bytes line = {(const uint8_t *)lines[trap], strlen(lines[trap])};
    vt_reg type = vt_number(out, VT_UVC_STDERR);
    send_field(out, type, vt_string(out, line), vt_number(out, 8 * line.size));
    type = vt_number(out, VT_UVC_EXIT);
    send_field(out, type, vt_power(0), vt_number(out, 32));
    VT_EMIT0(out, STOP);
}
