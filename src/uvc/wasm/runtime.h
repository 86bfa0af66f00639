/* The guest code that is built into the library. */
#ifndef VT_UVC_WASM_RUNTIME_H
#define VT_UVC_WASM_RUNTIME_H

#include "base/embedded.h"

/* "runtime.wasm", compiled from guest/runtime; "start.c" and "uvc.h", as source. */
extern const vt_embedded vt_uvc_runtime_files;

#endif
