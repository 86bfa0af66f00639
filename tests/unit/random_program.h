/* Makes a random UVC module and input for it. Its sections end by sending their registers and memory. */
#ifndef VT_TESTS_RANDOM_PROGRAM_H
#define VT_TESTS_RANDOM_PROGRAM_H

#include "base/buffer.h"

#include <vitrine/uvc.h>

enum { RANDOM_MESSAGES = 6, RANDOM_BODY_BYTES = 40 };

typedef struct {
    vt_buffer module; /* the caller frees it */
    vt_uvc_message input[RANDOM_MESSAGES];
    uint8_t bodies[RANDOM_MESSAGES][RANDOM_BODY_BYTES];
} random_program;

/* The seed decides everything. False if memory ran out. */
bool random_program_make(uint64_t seed, random_program *program);

#endif
