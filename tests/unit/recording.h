/* Runs a program with a scripted host, keeps all that can be seen of the run, and compares two runs. */
#ifndef VT_TESTS_RECORDING_H
#define VT_TESTS_RECORDING_H

#include "base/buffer.h"

#include <vitrine/uvc.h>

/* {0} is no input and the default limits. */
typedef struct {
    const vt_uvc_message *input; /* what IN receives, in order */
    size_t input_count;
    uint64_t max_steps, max_memory;
    uint64_t steps_per_message; /* added to max_steps by each callback */
    bool traced;
} run_setting;

typedef struct {
    vt_status status;
    vt_error error; /* empty if the status is VT_OK */
    vt_uvc_outcome outcome;
    vt_buffer messages; /* a line for each: "in", or "TYPE BITS BODY" with the body's bytes in hexadecimal */
    vt_buffer trace;
} recording;

recording record_run(const vt_uvc_program *program, const run_setting *setting);

/* Loads the module first. If that fails, the recording has the status and the error. */
recording record_module(vt_bytes module, vt_uvc_engine engine, const run_setting *setting);

/* Whether status, error, steps and messages are the same. Prints what differs. */
bool recordings_agree(const recording *a, const recording *b);
void recording_free(recording *run);

#endif
