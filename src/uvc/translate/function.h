/* The state of one function under translation. Its private segment holds four scratch registers, then the
 * locals, then one register for each height of WebAssembly's operand stack. */
#ifndef VT_UVC_TRANSLATE_FUNCTION_H
#define VT_UVC_TRANSLATE_FUNCTION_H

#include "uvc/translate/linker.h"

#define VT_LEFT vt_frame(0)
#define VT_RIGHT vt_frame(1)
#define VT_SPARE vt_frame(2)
#define VT_UNUSED vt_frame(3) /* takes the remainders that nobody wants */
enum { VT_FIRST_LOCAL = 4 };

/* An entry of the operand stack. Constants and locals are not copied until they must be. */
typedef struct {
    enum { VT_IN_REGISTER, VT_CONSTANT, VT_FLAG, VT_NOT_FLAG } kind; /* a flag lasts one instruction */
    vt_reg reg;
    uint64_t constant;
    unsigned bits; /* the value is below 2^bits */
} vt_value;

static inline bool vt_is_flag(vt_value value) {
    return value.kind == VT_FLAG || value.kind == VT_NOT_FLAG;
}

/* The bits that hold either value. */
static inline unsigned vt_wider(vt_value a, vt_value b) {
    return (unsigned)vt_most(a.bits, b.bits);
}

typedef struct {
    vt_wasm_op op; /* block, loop, if or else; the function's body is a block */
    size_t height; /* of the operand stack at its start, which is where its result goes */
    bool has_result;
    bool is_target;   /* then label is set */
    vt_reg label;     /* where a branch to it goes */
    vt_reg otherwise; /* where `if` goes on zero */
} vt_block;

/* The last bounds check made on a local as a pointer. */
typedef struct {
    uint64_t reach;
    size_t instruction;
    uint32_t region, run;
} vt_check;

typedef struct {
    vt_linker *linker;
    vt_writer *out;
    const vt_wasm_module *unit;
    const vt_wasm_type *type;
    size_t local_count;
    vt_bytes code; /* what is left to translate */
    VT_ARRAY(vt_value) stack;
    VT_ARRAY(vt_block) blocks;
    bool unreachable;
    vt_check *checks; /* for each local */
    uint32_t region;  /* changes where paths join, since a check may then have been passed by */
    uint32_t run;     /* changes wherever control may leave, except through a bounds check */
    bool has_trap[VT_TRAP_COUNT];
    vt_reg traps[VT_TRAP_COUNT];
} vt_function;

/* operands.c */
vt_reg vt_stack_register(const vt_function *f, size_t height);
void vt_push(vt_function *f, vt_value value);
void vt_push_register(vt_function *f, vt_reg reg, unsigned bits);
void vt_push_constant(vt_function *f, uint64_t constant);
vt_value vt_top(const vt_function *f);
vt_value vt_pop(vt_function *f);
vt_reg vt_register_of(vt_function *f, vt_value value);
void vt_set_local(vt_function *f, size_t local, vt_value value);

/* Makes the stack independent of the locals, before code that runs never, or more than once. */
void vt_settle_stack(vt_function *f);

/* Turns a flag on top of the stack into 0 or 1. */
void vt_settle_flag(vt_function *f);

/* Where the result of this instruction should go, its operands popped: the local that the next instruction
 * sets, or else the top of the stack. It may be an operand's register. */
vt_reg vt_destination(vt_function *f);

/* Sets the flag from a condition. True if a set flag means true; `wanted` is followed where that is free. */
bool vt_test(vt_function *f, vt_value condition, bool wanted);

/* function.c: branches to the trap if the flag is set. */
void vt_trap_on_flag(vt_function *f, vt_trap trap);

/* Each says whether the instruction is one of its own. */
bool vt_translate_control(vt_function *f, const vt_wasm_instruction *instruction); /* control.c */
bool vt_translate_access(vt_function *f, const vt_wasm_instruction *instruction);  /* access.c */
bool vt_translate_integer(vt_function *f, vt_wasm_op op);                          /* integers.c */

/* integers.c: reads the low `from` bits of r as signed, and leaves the same number in `to` bits. */
void vt_emit_sign_extension(vt_writer *out, vt_reg r, unsigned from, unsigned to);

#endif
