/* Pools constants and encodes sections for the translator. */
#include "uvc/translate/writer.h"

#include <stdlib.h>

enum {
    FIRST_POOLED = 66,      /* after the powers of two and the shift count */
    FIRST_STRING = 1 << 30, /* above all that a module of the largest size can pool */
};

void vt_writer_out_of_memory(vt_writer *out) {
    if (out->status == VT_OK) out->status = VT_FAIL_MEMORY(out->error);
}

static vt_reg add_to_pool(vt_writer *out, vt_pooled_constant constant) {
    vt_reg reg = {0, FIRST_POOLED + (uint32_t)out->pool.count, false};
    if (out->status == VT_OK && !VT_PUSH(out->pool, constant)) vt_writer_out_of_memory(out);
    return reg;
}

static vt_reg find_or_add(vt_writer *out, vt_map *known, vt_pooled_constant constant) {
    uint32_t number = (uint32_t)vt_map_get(known, constant.magnitude);
    if (number) return (vt_reg){0, number, false};
    vt_reg reg = add_to_pool(out, constant);
    if (!vt_map_put(known, constant.magnitude, reg.number)) vt_writer_out_of_memory(out);
    return reg;
}

vt_reg vt_number(vt_writer *out, uint64_t value) {
    unsigned length = vt_bit_length(value);
    if (value && !(value & (value - 1))) return vt_power(length - 1);
    return find_or_add(out, &out->shortest, (vt_pooled_constant){value, length, false});
}

vt_reg vt_negative(vt_writer *out, uint64_t magnitude) {
    return find_or_add(out, &out->negative, (vt_pooled_constant){magnitude, vt_bit_length(magnitude), true});
}

vt_reg vt_padded(vt_writer *out, uint64_t value, unsigned width) {
    return find_or_add(out, width == 32 ? &out->padded32 : &out->padded64,
                       (vt_pooled_constant){value, width, false});
}

static void add_constant(vt_writer *out, uint32_t number, bool negative, const uint8_t *data, uint64_t at,
                         uint32_t length) {
    if (out->status == VT_OK)
        out->status =
            vt_uvc_module_add_constant(&out->module, number, negative, data, at, length, out->error);
}

vt_reg vt_string(vt_writer *out, vt_bytes bytes) {
    vt_reg reg = {0, FIRST_STRING + (uint32_t)out->module.constants.count, false};
    add_constant(out, reg.number, false, bytes.data, 0, (uint32_t)bytes.size * 8);
    return reg;
}

vt_reg vt_label(vt_writer *out) {
    return add_to_pool(out, (vt_pooled_constant){.length = 32});
}

void vt_place(vt_writer *out, vt_reg label) {
    if (out->status == VT_OK) out->pool.items[label.number - FIRST_POOLED].magnitude = out->code_length;
}

void vt_emit(vt_writer *out, vt_pending_instruction instruction) {
    if (out->status != VT_OK) return;
    out->code_length += vt_instruction_bits(instruction.op);
    if ((out->finished_length + out->code_length) / 8 > VT_UVC_MAX_MODULE_SIZE)
        out->status = VT_FAIL(out->error, VT_LIMIT, "the module would be larger than the limit of %zu MiB",
                              VT_UVC_MAX_MODULE_SIZE >> 20);
    else if (!VT_PUSH(out->code, instruction))
        vt_writer_out_of_memory(out);
}

void vt_emit_move(vt_writer *out, vt_reg to, vt_reg from) {
    if (!vt_same_reg(to, from)) VT_EMIT(out, LOADR, to, from);
}

void vt_emit_wrap(vt_writer *out, vt_reg r, unsigned width) {
    VT_EMIT(out, DIV, r, vt_power(width), r); /* the remainder is written last */
}

void vt_emit_call(vt_writer *out, uint32_t section) {
    vt_reg callee = vt_number(out, section);
    vt_reg zero = vt_number(out, 0);
    VT_EMIT(out, CALL, callee, zero, zero);
}

void vt_emit_table_jump(vt_writer *out, vt_reg index, vt_reg scratch, unsigned entry_bits) {
    vt_reg table = vt_label(out);
    vt_emit_move(out, scratch, index);
    VT_EMIT(out, MULT, scratch, vt_number(out, entry_bits));
    VT_EMIT(out, ADD, scratch, table);
    VT_EMIT(out, BR, scratch);
    vt_place(out, table);
}

void vt_writer_end_section(vt_writer *out, uint32_t segment) {
    vt_bit_writer bits = {0};
    for (size_t i = 0; i < out->code.count; i++)
        vt_uvc_encode(&bits, out->code.items[i].op, out->code.items[i].operands);
    if (bits.bytes.failed) vt_writer_out_of_memory(out);
    if (out->status == VT_OK)
        out->status = vt_uvc_module_add_section(&out->module, segment, bits.bytes.data, 0,
                                                (uint32_t)bits.length, out->error);
    vt_buffer_free(&bits.bytes);
    out->finished_length += out->code_length;
    out->code_length = out->code.count = 0;
}

static void add_pooled_constants(vt_writer *out) {
    static const uint8_t one_then_zeros[9] = {0x80};
    for (uint32_t exponent = 0; exponent <= 64; exponent++)
        add_constant(out, exponent, false, one_then_zeros, 0, exponent + 1);
    for (size_t i = 0; i < out->pool.count; i++) {
        const vt_pooled_constant *constant = &out->pool.items[i];
        uint8_t bytes[8];
        for (int j = 0; j < 8; j++) bytes[j] = (uint8_t)(constant->magnitude >> (56 - 8 * j));
        add_constant(out, FIRST_POOLED + (uint32_t)i, constant->negative, bytes, 64 - constant->length,
                     constant->length);
    }
}

vt_status vt_writer_finish(vt_writer *out, vt_buffer *bytes) {
    add_pooled_constants(out);
    if (out->status == VT_OK) out->status = vt_uvc_module_write(&out->module, bytes, out->error);
    vt_uvc_module_free(&out->module);
    free(out->code.items);
    free(out->pool.items);
    vt_map_free(&out->shortest);
    vt_map_free(&out->negative);
    vt_map_free(&out->padded32);
    vt_map_free(&out->padded64);
    return out->status;
}
