/* Makes UVC modules from assembly, WebAssembly and C, and assembly from modules. Each function appends its
 * result to a buffer that the caller frees. */
#ifndef VITRINE_UVC_BUILD_H
#define VITRINE_UVC_BUILD_H

#include <vitrine/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Assembles and links (docs/assembly.md). Every mistake is appended to diagnostics with its place, its line
 * and a caret, and the result is then VT_REFUSED. */
vt_status vt_uvc_assemble(const vt_source *sources, size_t count, vt_buffer *module, vt_buffer *diagnostics);

/* Writes one text that assembles to the same bits. */
vt_status vt_uvc_disassemble(vt_bytes module, vt_buffer *text, vt_error *error);

/* Translates a WebAssembly command, whose entry is _start (docs/c.md). */
vt_status vt_uvc_translate_wasm(vt_bytes wasm, vt_buffer *module, vt_error *error);

typedef struct {
    const char *const *include_dirs; /* as for -I */
    size_t include_dir_count;
    const char *const *defines; /* as for -D: NAME or NAME=VALUE */
    size_t define_count;
    uint32_t stack_size; /* bytes; 0 for 8 MiB */
    bool freestanding;   /* link no C library */
} vt_uvc_c_options;

/* Compiles C files with clang and translates the result. What clang says, warnings included, is appended to
 * diagnostics. options may be NULL. */
vt_status vt_uvc_compile_c(const char *const *paths, size_t count, const vt_uvc_c_options *options,
                           vt_buffer *module, vt_buffer *diagnostics, vt_error *error);

#ifdef __cplusplus
}
#endif
#endif
