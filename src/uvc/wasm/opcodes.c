/* The table of WebAssembly instructions, by code. */
#include "uvc/wasm/opcodes.h"

#define AS_ROW(constant, code, name, immediate, signature) \
    [code] = {name, VT_WASM_IMM_##immediate, signature},
const vt_wasm_op_info vt_wasm_ops[VT_WASM_CODE_COUNT] = {VT_WASM_OPS(AS_ROW)};
