/* Turns the proved instructions of a module into lines of C, one routine at a time. */
#ifndef VT_UVC_NATIVE_LOWERING_H
#define VT_UVC_NATIVE_LOWERING_H

#include "uvc/native/abi.h"
#include "uvc/native/lines.h"

/* The value of a shared register since this block last wrote it. */
typedef struct {
    vt_id value;
    uint64_t epoch;
} vt_written;

typedef struct {
    vt_analysis *analysis;
    vt_native_code summary; /* of the routines so far */
    vt_body body;
    vt_written *written; /* for each shared register */
    uint32_t routine, block;
    vt_id *privates;
    uint32_t pending;          /* steps begun and not yet taken from the fuel */
    vt_id flag;                /* as the last BRC saw it */
    uint32_t cases, next_case; /* of the open switch: how many are still to come, and which is next */
    uint64_t where;            /* the present instruction, as abi.h names it */
} vt_lowering;

/* routine.c: fills the body. */
void vt_lower_routine(vt_lowering *self, uint32_t routine);

/* steps.c */
void vt_lower_step(vt_lowering *self, const vt_step *step);
void vt_lower_ending(vt_lowering *self, const char *condition, vt_operands operands, const char *ending);
void vt_lower_hand_over(vt_lowering *self, const char *condition, vt_operands operands);

/* accesses.c. `address` is operand 1's value, and the length is given apart. */
vt_id vt_lower_load(vt_lowering *self, const vt_step *step, vt_id address, vt_id length);
void vt_lower_store(vt_lowering *self, const vt_step *step, vt_id address, vt_id length, vt_id value);

/* The arguments that tell a service the fuel and the place. */
#define VT_NOW "fuel - %" PRIu32 ", 0x%" PRIx64
#define VT_NOW_OF(lowering) (lowering)->pending, (lowering)->where

/* The argument that names a step's memory. */
#define VT_MEMORY "%s%" PRIu32
#define VT_MEMORY_OF(step) (step)->site.own_memory ? "own + " : "", (step)->site.memory

#endif
