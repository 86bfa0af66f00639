/* The table of WebAssembly instructions, by code, and the types that its signatures spell. */
#include "uvc/wasm/wasm.h"

#define AS_ROW(constant, code, name, immediate, signature) \
    [code] = {name, VT_WASM_IMM_##immediate, signature},
const vt_wasm_op_info vt_wasm_ops[VT_WASM_CODE_COUNT] = {VT_WASM_OPS(AS_ROW)};

static uint8_t type_of_letter(char letter) {
    switch (letter) {
    case 'i': return VT_WASM_I32;
    case 'I': return VT_WASM_I64;
    case 'f': return VT_WASM_F32;
    case 'F': return VT_WASM_F64;
    default: return VT_WASM_VOID;
    }
}

vt_wasm_type vt_wasm_type_of(const char *signature, uint8_t parameters[VT_WASM_MAX_LETTERS]) {
    size_t count = 0;
    for (; signature[count] != ':'; count++) parameters[count] = type_of_letter(signature[count]);
    return (vt_wasm_type){{parameters, count}, type_of_letter(signature[count + 1])};
}
