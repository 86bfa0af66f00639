/* Describes, decodes and encodes single instructions. */
#include "uvc/instruction.h"

#define AS_ROW(name, code, operands, effect) [code] = {#name, operands, effect},
const vt_uvc_op_info vt_uvc_ops[256] = {VT_UVC_OPS(AS_ROW)};

int vt_written_operand(vt_uvc_op op, unsigned result) {
    if (result) return op == VT_UVC_DIV ? 2 : op == VT_UVC_IN ? 1 : -1;
    bool writes_none = op == VT_UVC_STORE || op == VT_UVC_SSIGN || op == VT_UVC_GRT || op == VT_UVC_EQU ||
                       op == VT_UVC_OUT || (op >= VT_UVC_BR && op <= VT_UVC_STOP);
    return writes_none ? -1 : 0;
}

vt_uvc_decoding vt_uvc_decode(const uint8_t *code, uint32_t length, uint32_t at, vt_uvc_instruction *out) {
    *out = (vt_uvc_instruction){0};
    if (at > length || length - at < VT_UVC_OPCODE_BITS) return VT_UVC_PAST_END;
    unsigned opcode = (unsigned)vt_bits_get(code, at, VT_UVC_OPCODE_BITS);
    if (!vt_uvc_ops[opcode].name) return VT_UVC_UNKNOWN_OPCODE;
    out->op = (vt_uvc_op)opcode;
    at += VT_UVC_OPCODE_BITS;
    for (unsigned i = 0; i < vt_uvc_ops[opcode].operands; i++, at += VT_UVC_OPERAND_BITS) {
        if (length - at < VT_UVC_OPERAND_BITS) return VT_UVC_PAST_END;
        uint64_t bits = vt_bits_get(code, at, VT_UVC_OPERAND_BITS);
        out->operands[i] =
            (vt_uvc_operand){(uint32_t)(bits >> 32), (uint32_t)bits & INT32_MAX, bits >> 31 & 1};
    }
    if (out->op == VT_UVC_LOADC) {
        if (length - at < 32) return VT_UVC_PAST_END;
        out->string_length = (uint32_t)vt_bits_get(code, at, 32);
        out->string_at = at += 32;
        if (length - at < out->string_length) return VT_UVC_PAST_END;
        at += out->string_length;
    }
    out->next = at;
    return VT_UVC_DECODED;
}

void vt_uvc_encode(vt_bit_writer *code, vt_uvc_op op, const vt_uvc_operand *operands) {
    vt_bits_put(code, op, VT_UVC_OPCODE_BITS);
    for (unsigned i = 0; i < vt_uvc_ops[op].operands; i++) {
        const vt_uvc_operand *operand = &operands[i];
        uint64_t bits =
            (uint64_t)operand->segment << 32 | (uint64_t)operand->indirect << 31 | operand->number;
        vt_bits_put(code, bits, VT_UVC_OPERAND_BITS);
    }
}
