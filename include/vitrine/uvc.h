/* Loads and runs modules of the Universal Virtual Computer. docs/uvc.md describes the machine. */
#ifndef VITRINE_UVC_H
#define VITRINE_UVC_H

#include <vitrine/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* All engines send the same messages, take the same steps and stop for the same reason. */
typedef enum {
    VT_UVC_AUTO = 0, /* native where possible, else fast */
    VT_UVC_REFERENCE,
    VT_UVC_FAST,
    VT_UVC_NATIVE,
} vt_uvc_engine;

/* "auto", "reference", "fast" or "native". */
const char *vt_uvc_engine_name(vt_uvc_engine engine);

/* A module made ready for one engine. It never changes, so threads may run it at the same time. */
typedef struct vt_uvc_program vt_uvc_program;

/* Checks an archived module and prepares it, which for the native engine may run the C compiler. The bytes
 * are copied. VT_REFUSED for a damaged module, or for VT_UVC_NATIVE if no native code can be made. */
vt_status vt_uvc_load(vt_bytes module, vt_uvc_engine engine, vt_uvc_program **program, vt_error *error);
void vt_uvc_free(vt_uvc_program *program);

/* The engine that was chosen; never VT_UVC_AUTO. */
vt_uvc_engine vt_uvc_program_engine(const vt_uvc_program *program);

/* The body holds (bits + 7) / 8 bytes: first bit in the top of the first byte, zeros after the last. */
typedef struct {
    uint32_t type;
    uint32_t bits;
    const uint8_t *body;
} vt_uvc_message;

/* The far end of the channel. A callback that does not return VT_OK ends the run with that status and its
 * error, which is never NULL here. Callbacks come one at a time, not always on the caller's thread. */
typedef struct {
    void *context;
    /* OUT. The body is valid during the call. */
    vt_status (*send)(void *context, const vt_uvc_message *message, vt_error *error);
    /* IN. The body must stay valid until the next callback. VT_FAILED when no input is left. */
    vt_status (*receive)(void *context, vt_uvc_message *message, vt_error *error);
} vt_uvc_host;

#define VT_UVC_DEFAULT_MEMORY (UINT64_C(4) << 30)

typedef struct {
    /* Instructions; 0 for no limit. Read again after each message, so a callback may raise it. */
    uint64_t max_steps;
    /* Bytes, counted as docs/uvc.md says; 0 for VT_UVC_DEFAULT_MEMORY. */
    uint64_t max_memory;
    /* Given one line, without its newline, for each instruction. A traced run is interpreted. */
    void (*trace)(void *context, const char *line);
    void *trace_context;
} vt_uvc_options;

typedef struct {
    uint64_t steps;       /* instructions begun, a faulting one included */
    vt_uvc_engine engine; /* the one that ended the run: VT_UVC_FAST if native code handed over */
} vt_uvc_outcome;

/* Runs from a fresh machine to the end: VT_OK at STOP, VT_FAILED at a fault, VT_LIMIT at a limit.
 * options and outcome may be NULL. */
vt_status vt_uvc_run(const vt_uvc_program *program, const vt_uvc_host *host, const vt_uvc_options *options,
                     vt_uvc_outcome *outcome, vt_error *error);

#ifdef __cplusplus
}
#endif
#endif
