/* The native engine: a module translated to C and compiled (docs/engines.md). */
#ifndef VT_UVC_NATIVE_NATIVE_H
#define VT_UVC_NATIVE_NATIVE_H

#include "base/digest.h"
#include "uvc/engine.h"
#include "uvc/native/abi.h"

/* The code that was compiled along with the library, ending with NULL. */
extern const vt_native_code *const vt_native_bundled[];

typedef struct {
    const vt_native_code *code; /* NULL if the module is too large or too tangled to be analysed */
    void *library;
} vt_native;

/* generate.c: appends a C file that defines `const vt_native_code symbol`. False if the module is too large
 * or too tangled. It sees the module alone, and the digest only to name the result. */
bool vt_native_generate(const vt_uvc_module *module, const vt_digest *digest, const char *symbol,
                        vt_buffer *text);

/* load.c: finds the module's code in the library or the cache, or else compiles it. */
vt_status vt_native_load(const vt_uvc_module *module, vt_bytes bytes, vt_native *native, vt_error *error);
void vt_native_unload(vt_native *native);

/* run.c: runs the code until the run ends or the code hands over, and then *handed_over says which. */
vt_status vt_native_run_code(const vt_native_code *code, const vt_uvc_module *module, vt_uvc_job *job,
                             bool *handed_over);

/* replay.c: a whole run, which the fast engine finishes if need be. */
vt_status vt_native_run(const vt_native_code *code, const vt_uvc_module *module, vt_uvc_job *job);

#endif
