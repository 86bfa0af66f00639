/* Decides for one instruction whether native code can do it, and what is known afterwards. */
#ifndef VT_UVC_NATIVE_PROOF_H
#define VT_UVC_NATIVE_PROOF_H

#include "uvc/instruction.h"
#include "uvc/module.h"
#include "uvc/native/facts.h"

/* An operand that native code must test as it runs; outside the range it hands over. */
typedef struct {
    bool needed;
    uint64_t high; /* the range starts at 0 */
} vt_guard;

typedef struct {
    /* Given. */
    const vt_uvc_instruction *instruction;
    const vt_uvc_section *section;
    vt_fact operands[3];  /* narrowed to what the guards let through */
    bool wraps_soon;      /* a DIV of the result follows, which may want its low 64 bits alone */
    bool stores_constant; /* the first operand is a constant of the module, longer than a word */
    /* Found. */
    vt_guard guards[3];
    bool checks_overflow; /* hands over if the result does not fit the word that its fact allows */
    vt_fact results[2];   /* for the registers of vt_written_operand, or the flag */
} vt_proof;

/* Whether the instruction needs the operand's old value, and not just its sign or nothing. */
bool vt_reads_operand(vt_uvc_op op, unsigned operand);

/* Which operand is an address in memory, or -1. */
int vt_address_operand(vt_uvc_op op);

/* False if the instruction must be left to the interpreter. */
bool vt_prove(vt_proof *proof);

#endif
