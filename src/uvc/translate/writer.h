/* Writes a module one section at a time, with all constants and branch targets pooled in segment 0.
 *
 * Registers 0 to 64 of segment 0 hold 2^0 to 2^64, so that indirection turns a shift count into a factor. */
#ifndef VT_UVC_TRANSLATE_WRITER_H
#define VT_UVC_TRANSLATE_WRITER_H

#include "uvc/instruction.h"
#include "uvc/module.h"

typedef vt_uvc_operand vt_reg;

typedef struct {
    vt_uvc_op op;
    vt_reg operands[3];
} vt_pending_instruction;

typedef struct {
    uint64_t magnitude;
    uint32_t length;
    bool negative;
} vt_pooled_constant;

/* The first failure sticks in status, and what is written after it is ignored. */
typedef struct {
    vt_uvc_module module;
    VT_ARRAY(vt_pending_instruction) code; /* of the open section */
    uint64_t code_length, finished_length; /* in bits: the open section, and all before it */
    VT_ARRAY(vt_pooled_constant) pool;
    vt_map shortest, negative, padded32, padded64; /* magnitude to register, for each form of constant */
    vt_status status;
    vt_error *error;
} vt_writer;

#define VT_SHIFT_COUNT ((vt_reg){0, 65, false})
#define VT_SHIFT_FACTOR ((vt_reg){0, 65, true}) /* 2 to the power of VT_SHIFT_COUNT */

static inline vt_reg vt_power(unsigned exponent) {
    return (vt_reg){0, exponent, false};
}

static inline bool vt_same_reg(vt_reg a, vt_reg b) {
    return a.segment == b.segment && a.number == b.number && a.indirect == b.indirect;
}

/* Registers that hold a constant: in the fewest bits, negated, in 32 or 64 bits, or as a string of bytes. */
vt_reg vt_number(vt_writer *out, uint64_t value);
vt_reg vt_negative(vt_writer *out, uint64_t magnitude);
vt_reg vt_padded(vt_writer *out, uint64_t value, unsigned width);
vt_reg vt_string(vt_writer *out, vt_bytes bytes);

/* A register that will hold the address at which vt_place is called. */
vt_reg vt_label(vt_writer *out);
void vt_place(vt_writer *out, vt_reg label);

/* VT_EMIT(out, ADD, a, b) appends one instruction; VT_EMIT0 is for those without operands. */
#define VT_EMIT(out, name, ...) vt_emit(out, (vt_pending_instruction){VT_UVC_##name, {__VA_ARGS__}})
#define VT_EMIT0(out, name) vt_emit(out, (vt_pending_instruction){.op = VT_UVC_##name})
void vt_emit(vt_writer *out, vt_pending_instruction instruction);

/* LOADR, unless both are one register. */
void vt_emit_move(vt_writer *out, vt_reg to, vt_reg from);

/* Keeps the value of r modulo 2^width. */
void vt_emit_wrap(vt_writer *out, vt_reg r, unsigned width);
void vt_emit_call(vt_writer *out, uint32_t section);

/* Goes to entry `index` of a table that follows at once and whose entries are entry_bits long. */
void vt_emit_table_jump(vt_writer *out, vt_reg index, vt_reg scratch, unsigned entry_bits);

void vt_writer_end_section(vt_writer *out, uint32_t segment);
void vt_writer_out_of_memory(vt_writer *out);

/* Appends the archived module if nothing failed, and frees the writer either way. */
vt_status vt_writer_finish(vt_writer *out, vt_buffer *bytes);

#endif
