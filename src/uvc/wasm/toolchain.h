/* Finds clang, and the linker and libraries that it needs for wasm32-wasi. */
#ifndef VT_UVC_WASM_TOOLCHAIN_H
#define VT_UVC_WASM_TOOLCHAIN_H

#include "base/buffer.h"

#define VT_WASM_TARGET "--target=wasm32-wasi"

typedef struct {
    const char *clang;
    vt_buffer libc_headers; /* their folder; empty where clang is left to find them */
    bool has_long_double;   /* a printf and a scanf that know %Lf */
    bool has_signals;       /* signal and raise, within the program */
} vt_wasm_toolchain;

/* Names the Debian packages if a part is missing. Free the toolchain whatever the result. */
vt_status vt_wasm_toolchain_find(vt_wasm_toolchain *tools, bool freestanding, vt_error *error);
void vt_wasm_toolchain_free(vt_wasm_toolchain *tools);

/* Says whether clang can find its linker, which is worth asking only after a link has failed. */
vt_status vt_wasm_toolchain_check_linker(const vt_wasm_toolchain *tools, vt_error *error);

#endif
