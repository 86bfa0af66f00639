/* The WebAssembly instructions that Vitrine translates, stated once.
 *
 * A code from 0x100 up stands for the prefix 0xFC and the code's low byte. A signature is "operands:result"
 * in the letters i (i32), I (i64), f (f32) and F (f64); it is empty where the context decides. */
#ifndef VT_UVC_WASM_OPCODES_H
#define VT_UVC_WASM_OPCODES_H

#define VT_WASM_OPS(X) /* constant, code, name, immediate, signature */ \
    X(UNREACHABLE, 0x00, "unreachable", NONE, "")                       \
    X(NOP, 0x01, "nop", NONE, "")                                       \
    X(BLOCK, 0x02, "block", BLOCK, "")                                  \
    X(LOOP, 0x03, "loop", BLOCK, "")                                    \
    X(IF, 0x04, "if", BLOCK, "")                                        \
    X(ELSE, 0x05, "else", NONE, "")                                     \
    X(END, 0x0B, "end", NONE, "")                                       \
    X(BR, 0x0C, "br", INDEX, "")                                        \
    X(BR_IF, 0x0D, "br_if", INDEX, "")                                  \
    X(BR_TABLE, 0x0E, "br_table", LABELS, "")                           \
    X(RETURN, 0x0F, "return", NONE, "")                                 \
    X(CALL, 0x10, "call", INDEX, "")                                    \
    X(CALL_INDIRECT, 0x11, "call_indirect", INDIRECT, "")               \
    X(DROP, 0x1A, "drop", NONE, "")                                     \
    X(SELECT, 0x1B, "select", NONE, "")                                 \
    X(LOCAL_GET, 0x20, "local.get", INDEX, "")                          \
    X(LOCAL_SET, 0x21, "local.set", INDEX, "")                          \
    X(LOCAL_TEE, 0x22, "local.tee", INDEX, "")                          \
    X(GLOBAL_GET, 0x23, "global.get", INDEX, "")                        \
    X(GLOBAL_SET, 0x24, "global.set", INDEX, "")                        \
    X(I32_LOAD, 0x28, "i32.load", ACCESS32, "i:i")                      \
    X(I64_LOAD, 0x29, "i64.load", ACCESS64, "i:I")                      \
    X(F32_LOAD, 0x2A, "f32.load", ACCESS32, "i:f")                      \
    X(F64_LOAD, 0x2B, "f64.load", ACCESS64, "i:F")                      \
    X(I32_LOAD8_S, 0x2C, "i32.load8_s", ACCESS8, "i:i")                 \
    X(I32_LOAD8_U, 0x2D, "i32.load8_u", ACCESS8, "i:i")                 \
    X(I32_LOAD16_S, 0x2E, "i32.load16_s", ACCESS16, "i:i")              \
    X(I32_LOAD16_U, 0x2F, "i32.load16_u", ACCESS16, "i:i")              \
    X(I64_LOAD8_S, 0x30, "i64.load8_s", ACCESS8, "i:I")                 \
    X(I64_LOAD8_U, 0x31, "i64.load8_u", ACCESS8, "i:I")                 \
    X(I64_LOAD16_S, 0x32, "i64.load16_s", ACCESS16, "i:I")              \
    X(I64_LOAD16_U, 0x33, "i64.load16_u", ACCESS16, "i:I")              \
    X(I64_LOAD32_S, 0x34, "i64.load32_s", ACCESS32, "i:I")              \
    X(I64_LOAD32_U, 0x35, "i64.load32_u", ACCESS32, "i:I")              \
    X(I32_STORE, 0x36, "i32.store", ACCESS32, "ii:")                    \
    X(I64_STORE, 0x37, "i64.store", ACCESS64, "iI:")                    \
    X(F32_STORE, 0x38, "f32.store", ACCESS32, "if:")                    \
    X(F64_STORE, 0x39, "f64.store", ACCESS64, "iF:")                    \
    X(I32_STORE8, 0x3A, "i32.store8", ACCESS8, "ii:")                   \
    X(I32_STORE16, 0x3B, "i32.store16", ACCESS16, "ii:")                \
    X(I64_STORE8, 0x3C, "i64.store8", ACCESS8, "iI:")                   \
    X(I64_STORE16, 0x3D, "i64.store16", ACCESS16, "iI:")                \
    X(I64_STORE32, 0x3E, "i64.store32", ACCESS32, "iI:")                \
    X(MEMORY_SIZE, 0x3F, "memory.size", MEMORY, ":i")                   \
    X(MEMORY_GROW, 0x40, "memory.grow", MEMORY, "i:i")                  \
    X(I32_CONST, 0x41, "i32.const", I32, ":i")                          \
    X(I64_CONST, 0x42, "i64.const", I64, ":I")                          \
    X(F32_CONST, 0x43, "f32.const", F32, ":f")                          \
    X(F64_CONST, 0x44, "f64.const", F64, ":F")                          \
    X(I32_EQZ, 0x45, "i32.eqz", NONE, "i:i")                            \
    X(I32_EQ, 0x46, "i32.eq", NONE, "ii:i")                             \
    X(I32_NE, 0x47, "i32.ne", NONE, "ii:i")                             \
    X(I32_LT_S, 0x48, "i32.lt_s", NONE, "ii:i")                         \
    X(I32_LT_U, 0x49, "i32.lt_u", NONE, "ii:i")                         \
    X(I32_GT_S, 0x4A, "i32.gt_s", NONE, "ii:i")                         \
    X(I32_GT_U, 0x4B, "i32.gt_u", NONE, "ii:i")                         \
    X(I32_LE_S, 0x4C, "i32.le_s", NONE, "ii:i")                         \
    X(I32_LE_U, 0x4D, "i32.le_u", NONE, "ii:i")                         \
    X(I32_GE_S, 0x4E, "i32.ge_s", NONE, "ii:i")                         \
    X(I32_GE_U, 0x4F, "i32.ge_u", NONE, "ii:i")                         \
    X(I64_EQZ, 0x50, "i64.eqz", NONE, "I:i")                            \
    X(I64_EQ, 0x51, "i64.eq", NONE, "II:i")                             \
    X(I64_NE, 0x52, "i64.ne", NONE, "II:i")                             \
    X(I64_LT_S, 0x53, "i64.lt_s", NONE, "II:i")                         \
    X(I64_LT_U, 0x54, "i64.lt_u", NONE, "II:i")                         \
    X(I64_GT_S, 0x55, "i64.gt_s", NONE, "II:i")                         \
    X(I64_GT_U, 0x56, "i64.gt_u", NONE, "II:i")                         \
    X(I64_LE_S, 0x57, "i64.le_s", NONE, "II:i")                         \
    X(I64_LE_U, 0x58, "i64.le_u", NONE, "II:i")                         \
    X(I64_GE_S, 0x59, "i64.ge_s", NONE, "II:i")                         \
    X(I64_GE_U, 0x5A, "i64.ge_u", NONE, "II:i")                         \
    X(F32_EQ, 0x5B, "f32.eq", NONE, "ff:i")                             \
    X(F32_NE, 0x5C, "f32.ne", NONE, "ff:i")                             \
    X(F32_LT, 0x5D, "f32.lt", NONE, "ff:i")                             \
    X(F32_GT, 0x5E, "f32.gt", NONE, "ff:i")                             \
    X(F32_LE, 0x5F, "f32.le", NONE, "ff:i")                             \
    X(F32_GE, 0x60, "f32.ge", NONE, "ff:i")                             \
    X(F64_EQ, 0x61, "f64.eq", NONE, "FF:i")                             \
    X(F64_NE, 0x62, "f64.ne", NONE, "FF:i")                             \
    X(F64_LT, 0x63, "f64.lt", NONE, "FF:i")                             \
    X(F64_GT, 0x64, "f64.gt", NONE, "FF:i")                             \
    X(F64_LE, 0x65, "f64.le", NONE, "FF:i")                             \
    X(F64_GE, 0x66, "f64.ge", NONE, "FF:i")                             \
    X(I32_CLZ, 0x67, "i32.clz", NONE, "i:i")                            \
    X(I32_CTZ, 0x68, "i32.ctz", NONE, "i:i")                            \
    X(I32_POPCNT, 0x69, "i32.popcnt", NONE, "i:i")                      \
    X(I32_ADD, 0x6A, "i32.add", NONE, "ii:i")                           \
    X(I32_SUB, 0x6B, "i32.sub", NONE, "ii:i")                           \
    X(I32_MUL, 0x6C, "i32.mul", NONE, "ii:i")                           \
    X(I32_DIV_S, 0x6D, "i32.div_s", NONE, "ii:i")                       \
    X(I32_DIV_U, 0x6E, "i32.div_u", NONE, "ii:i")                       \
    X(I32_REM_S, 0x6F, "i32.rem_s", NONE, "ii:i")                       \
    X(I32_REM_U, 0x70, "i32.rem_u", NONE, "ii:i")                       \
    X(I32_AND, 0x71, "i32.and", NONE, "ii:i")                           \
    X(I32_OR, 0x72, "i32.or", NONE, "ii:i")                             \
    X(I32_XOR, 0x73, "i32.xor", NONE, "ii:i")                           \
    X(I32_SHL, 0x74, "i32.shl", NONE, "ii:i")                           \
    X(I32_SHR_S, 0x75, "i32.shr_s", NONE, "ii:i")                       \
    X(I32_SHR_U, 0x76, "i32.shr_u", NONE, "ii:i")                       \
    X(I32_ROTL, 0x77, "i32.rotl", NONE, "ii:i")                         \
    X(I32_ROTR, 0x78, "i32.rotr", NONE, "ii:i")                         \
    X(I64_CLZ, 0x79, "i64.clz", NONE, "I:I")                            \
    X(I64_CTZ, 0x7A, "i64.ctz", NONE, "I:I")                            \
    X(I64_POPCNT, 0x7B, "i64.popcnt", NONE, "I:I")                      \
    X(I64_ADD, 0x7C, "i64.add", NONE, "II:I")                           \
    X(I64_SUB, 0x7D, "i64.sub", NONE, "II:I")                           \
    X(I64_MUL, 0x7E, "i64.mul", NONE, "II:I")                           \
    X(I64_DIV_S, 0x7F, "i64.div_s", NONE, "II:I")                       \
    X(I64_DIV_U, 0x80, "i64.div_u", NONE, "II:I")                       \
    X(I64_REM_S, 0x81, "i64.rem_s", NONE, "II:I")                       \
    X(I64_REM_U, 0x82, "i64.rem_u", NONE, "II:I")                       \
    X(I64_AND, 0x83, "i64.and", NONE, "II:I")                           \
    X(I64_OR, 0x84, "i64.or", NONE, "II:I")                             \
    X(I64_XOR, 0x85, "i64.xor", NONE, "II:I")                           \
    X(I64_SHL, 0x86, "i64.shl", NONE, "II:I")                           \
    X(I64_SHR_S, 0x87, "i64.shr_s", NONE, "II:I")                       \
    X(I64_SHR_U, 0x88, "i64.shr_u", NONE, "II:I")                       \
    X(I64_ROTL, 0x89, "i64.rotl", NONE, "II:I")                         \
    X(I64_ROTR, 0x8A, "i64.rotr", NONE, "II:I")                         \
    X(F32_ABS, 0x8B, "f32.abs", NONE, "f:f")                            \
    X(F32_NEG, 0x8C, "f32.neg", NONE, "f:f")                            \
    X(F32_CEIL, 0x8D, "f32.ceil", NONE, "f:f")                          \
    X(F32_FLOOR, 0x8E, "f32.floor", NONE, "f:f")                        \
    X(F32_TRUNC, 0x8F, "f32.trunc", NONE, "f:f")                        \
    X(F32_NEAREST, 0x90, "f32.nearest", NONE, "f:f")                    \
    X(F32_SQRT, 0x91, "f32.sqrt", NONE, "f:f")                          \
    X(F32_ADD, 0x92, "f32.add", NONE, "ff:f")                           \
    X(F32_SUB, 0x93, "f32.sub", NONE, "ff:f")                           \
    X(F32_MUL, 0x94, "f32.mul", NONE, "ff:f")                           \
    X(F32_DIV, 0x95, "f32.div", NONE, "ff:f")                           \
    X(F32_MIN, 0x96, "f32.min", NONE, "ff:f")                           \
    X(F32_MAX, 0x97, "f32.max", NONE, "ff:f")                           \
    X(F32_COPYSIGN, 0x98, "f32.copysign", NONE, "ff:f")                 \
    X(F64_ABS, 0x99, "f64.abs", NONE, "F:F")                            \
    X(F64_NEG, 0x9A, "f64.neg", NONE, "F:F")                            \
    X(F64_CEIL, 0x9B, "f64.ceil", NONE, "F:F")                          \
    X(F64_FLOOR, 0x9C, "f64.floor", NONE, "F:F")                        \
    X(F64_TRUNC, 0x9D, "f64.trunc", NONE, "F:F")                        \
    X(F64_NEAREST, 0x9E, "f64.nearest", NONE, "F:F")                    \
    X(F64_SQRT, 0x9F, "f64.sqrt", NONE, "F:F")                          \
    X(F64_ADD, 0xA0, "f64.add", NONE, "FF:F")                           \
    X(F64_SUB, 0xA1, "f64.sub", NONE, "FF:F")                           \
    X(F64_MUL, 0xA2, "f64.mul", NONE, "FF:F")                           \
    X(F64_DIV, 0xA3, "f64.div", NONE, "FF:F")                           \
    X(F64_MIN, 0xA4, "f64.min", NONE, "FF:F")                           \
    X(F64_MAX, 0xA5, "f64.max", NONE, "FF:F")                           \
    X(F64_COPYSIGN, 0xA6, "f64.copysign", NONE, "FF:F")                 \
    X(I32_WRAP_I64, 0xA7, "i32.wrap_i64", NONE, "I:i")                  \
    X(I32_TRUNC_F32_S, 0xA8, "i32.trunc_f32_s", NONE, "f:i")            \
    X(I32_TRUNC_F32_U, 0xA9, "i32.trunc_f32_u", NONE, "f:i")            \
    X(I32_TRUNC_F64_S, 0xAA, "i32.trunc_f64_s", NONE, "F:i")            \
    X(I32_TRUNC_F64_U, 0xAB, "i32.trunc_f64_u", NONE, "F:i")            \
    X(I64_EXTEND_I32_S, 0xAC, "i64.extend_i32_s", NONE, "i:I")          \
    X(I64_EXTEND_I32_U, 0xAD, "i64.extend_i32_u", NONE, "i:I")          \
    X(I64_TRUNC_F32_S, 0xAE, "i64.trunc_f32_s", NONE, "f:I")            \
    X(I64_TRUNC_F32_U, 0xAF, "i64.trunc_f32_u", NONE, "f:I")            \
    X(I64_TRUNC_F64_S, 0xB0, "i64.trunc_f64_s", NONE, "F:I")            \
    X(I64_TRUNC_F64_U, 0xB1, "i64.trunc_f64_u", NONE, "F:I")            \
    X(F32_CONVERT_I32_S, 0xB2, "f32.convert_i32_s", NONE, "i:f")        \
    X(F32_CONVERT_I32_U, 0xB3, "f32.convert_i32_u", NONE, "i:f")        \
    X(F32_CONVERT_I64_S, 0xB4, "f32.convert_i64_s", NONE, "I:f")        \
    X(F32_CONVERT_I64_U, 0xB5, "f32.convert_i64_u", NONE, "I:f")        \
    X(F32_DEMOTE_F64, 0xB6, "f32.demote_f64", NONE, "F:f")              \
    X(F64_CONVERT_I32_S, 0xB7, "f64.convert_i32_s", NONE, "i:F")        \
    X(F64_CONVERT_I32_U, 0xB8, "f64.convert_i32_u", NONE, "i:F")        \
    X(F64_CONVERT_I64_S, 0xB9, "f64.convert_i64_s", NONE, "I:F")        \
    X(F64_CONVERT_I64_U, 0xBA, "f64.convert_i64_u", NONE, "I:F")        \
    X(F64_PROMOTE_F32, 0xBB, "f64.promote_f32", NONE, "f:F")            \
    X(I32_REINTERPRET_F32, 0xBC, "i32.reinterpret_f32", NONE, "f:i")    \
    X(I64_REINTERPRET_F64, 0xBD, "i64.reinterpret_f64", NONE, "F:I")    \
    X(F32_REINTERPRET_I32, 0xBE, "f32.reinterpret_i32", NONE, "i:f")    \
    X(F64_REINTERPRET_I64, 0xBF, "f64.reinterpret_i64", NONE, "I:F")    \
    X(I32_EXTEND8_S, 0xC0, "i32.extend8_s", NONE, "i:i")                \
    X(I32_EXTEND16_S, 0xC1, "i32.extend16_s", NONE, "i:i")              \
    X(I64_EXTEND8_S, 0xC2, "i64.extend8_s", NONE, "I:I")                \
    X(I64_EXTEND16_S, 0xC3, "i64.extend16_s", NONE, "I:I")              \
    X(I64_EXTEND32_S, 0xC4, "i64.extend32_s", NONE, "I:I")              \
    X(I32_TRUNC_SAT_F32_S, 0x100, "i32.trunc_sat_f32_s", NONE, "f:i")   \
    X(I32_TRUNC_SAT_F32_U, 0x101, "i32.trunc_sat_f32_u", NONE, "f:i")   \
    X(I32_TRUNC_SAT_F64_S, 0x102, "i32.trunc_sat_f64_s", NONE, "F:i")   \
    X(I32_TRUNC_SAT_F64_U, 0x103, "i32.trunc_sat_f64_u", NONE, "F:i")   \
    X(I64_TRUNC_SAT_F32_S, 0x104, "i64.trunc_sat_f32_s", NONE, "f:I")   \
    X(I64_TRUNC_SAT_F32_U, 0x105, "i64.trunc_sat_f32_u", NONE, "f:I")   \
    X(I64_TRUNC_SAT_F64_S, 0x106, "i64.trunc_sat_f64_s", NONE, "F:I")   \
    X(I64_TRUNC_SAT_F64_U, 0x107, "i64.trunc_sat_f64_u", NONE, "F:I")   \
    X(MEMORY_COPY, 0x10A, "memory.copy", MEMORIES, "iii:")              \
    X(MEMORY_FILL, 0x10B, "memory.fill", MEMORY, "iii:")

typedef enum {
    VT_WASM_IMM_NONE,
    VT_WASM_IMM_BLOCK,    /* a block type */
    VT_WASM_IMM_INDEX,    /* a label, function, local or global */
    VT_WASM_IMM_LABELS,   /* a list of labels, then the default */
    VT_WASM_IMM_INDIRECT, /* a type, then table 0 */
    VT_WASM_IMM_MEMORY,   /* memory 0 */
    VT_WASM_IMM_MEMORIES, /* memory 0, twice */
    VT_WASM_IMM_I32,
    VT_WASM_IMM_I64,
    VT_WASM_IMM_F32,
    VT_WASM_IMM_F64,
    VT_WASM_IMM_ACCESS8, /* an alignment and an offset, for an access of so many bits */
    VT_WASM_IMM_ACCESS16,
    VT_WASM_IMM_ACCESS32,
    VT_WASM_IMM_ACCESS64,
} vt_wasm_immediate;

#define VT_WASM_AS_ENUM(constant, code, name, immediate, signature) VT_WASM_##constant = (code),
typedef enum { VT_WASM_OPS(VT_WASM_AS_ENUM) } vt_wasm_op;

typedef struct {
    const char *name; /* NULL in the row of an unknown code */
    vt_wasm_immediate immediate;
    const char *signature;
} vt_wasm_op_info;

enum { VT_WASM_CODE_COUNT = 0x10C };
extern const vt_wasm_op_info vt_wasm_ops[VT_WASM_CODE_COUNT];

#endif
