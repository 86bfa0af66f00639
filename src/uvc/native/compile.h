/* Runs the C compiler on generated code. */
#ifndef VT_UVC_NATIVE_COMPILE_H
#define VT_UVC_NATIVE_COMPILE_H

#include "base/buffer.h"

vt_status vt_find_compiler(const char **compiler, vt_error *error);

/* Makes the shared library `library` from the text, and leaves its other files in the scratch folder. */
vt_status vt_compile(const char *compiler, vt_bytes text, const char *folder, const char *library,
                     vt_error *error);

#endif
