/* The UVC's 25 instructions and their encoding (Lorie and van Diessen, section 3.4 and appendix B).
 *
 *     opcode (8) { segment (32) indirect (1) register (31) }...     LOADC adds: k (32) string (k)
 */
#ifndef VT_UVC_INSTRUCTION_H
#define VT_UVC_INSTRUCTION_H

#include "base/bits.h"

#define VT_UVC_OPS(X) /* mnemonic, opcode, register operands, effect on operands a, b, c */ \
    X(LOAD, 10, 3, "a = the c bits of memory at b")                                         \
    X(STORE, 11, 3, "the c bits of memory at b = the low bits of a")                        \
    X(LSIGN, 12, 2, "sign of a = the bit of memory at b")                                   \
    X(SSIGN, 13, 2, "the bit of memory at b = sign of a")                                   \
    X(LOADR, 20, 2, "a = b, with its sign and length")                                      \
    X(PSIGN, 21, 1, "sign of a = plus")                                                     \
    X(NSIGN, 22, 1, "sign of a = minus")                                                    \
    X(LOADC, 23, 1, "a = the k bits that follow")                                           \
    X(RLEN, 24, 2, "a = length of b")                                                       \
    X(ADD, 30, 2, "a = a + b")                                                              \
    X(SUBT, 31, 2, "a = a - b")                                                             \
    X(MULT, 32, 2, "a = a * b")                                                             \
    X(DIV, 33, 3, "a = a / b, then c = the remainder")                                      \
    X(GRT, 40, 2, "flag = a > b")                                                           \
    X(EQU, 41, 2, "flag = a equals b")                                                      \
    X(NOT, 50, 1, "invert the bits of a")                                                   \
    X(OR, 51, 2, "a = a or b, the shorter padded with zeros")                               \
    X(AND, 52, 2, "a = a and b, the shorter padded with ones")                              \
    X(BR, 60, 1, "go to address a")                                                         \
    X(BRC, 61, 1, "go to address a if the flag is set")                                     \
    X(BREAK, 62, 0, "return to the caller")                                                 \
    X(CALL, 63, 3, "run section a from address b, with segment c as its segment 2")         \
    X(STOP, 64, 0, "end the run")                                                           \
    X(IN, 70, 3, "receive: a = type, b = length, body to memory at c")                      \
    X(OUT, 71, 3, "send: type a, length b, body from memory at c")

#define VT_UVC_AS_ENUM(name, code, operands, effect) VT_UVC_##name = (code),
typedef enum { VT_UVC_OPS(VT_UVC_AS_ENUM) } vt_uvc_op;

typedef struct {
    const char *name; /* NULL in the row of an unknown opcode */
    unsigned operands;
    const char *effect;
} vt_uvc_op_info;

extern const vt_uvc_op_info vt_uvc_ops[256];

enum {
    VT_UVC_OPCODE_BITS = 8,
    VT_UVC_OPERAND_BITS = 64,
    VT_UVC_FIRST_PRIVATE = 1000, /* segments from here up are fresh in each activation */
};

typedef struct {
    uint32_t segment;
    uint32_t number; /* below 2^31 */
    bool indirect;
} vt_uvc_operand;

typedef struct {
    vt_uvc_op op;
    vt_uvc_operand operands[3];
    uint32_t string_at, string_length; /* LOADC's constant, in bits within the section */
    uint32_t next;                     /* the address after this instruction */
} vt_uvc_instruction;

/* The opcode and its register operands; LOADC has more. */
static inline unsigned vt_instruction_bits(vt_uvc_op op) {
    return VT_UVC_OPCODE_BITS + vt_uvc_ops[op].operands * VT_UVC_OPERAND_BITS;
}

/* Which operand takes result 0 or 1 of the instruction, or -1. */
int vt_written_operand(vt_uvc_op op, unsigned result);

typedef enum { VT_UVC_DECODED, VT_UVC_UNKNOWN_OPCODE, VT_UVC_PAST_END } vt_uvc_decoding;

/* Decodes the instruction at bit `at` of a section that is `length` bits long. */
vt_uvc_decoding vt_uvc_decode(const uint8_t *code, uint32_t length, uint32_t at, vt_uvc_instruction *out);

/* Appends the opcode and its register operands. After a LOADC the caller appends k and the string. */
void vt_uvc_encode(vt_bit_writer *code, vt_uvc_op op, const vt_uvc_operand *operands);

#endif
