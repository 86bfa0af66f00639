/* Passes a compiled model from one build of the compiler to another, as fields. It is no stored format. */
#ifndef VT_ALVIS_COMPILER_TRANSFER_H
#define VT_ALVIS_COMPILER_TRANSFER_H

#include "alvis/compiler/compiler.h"
#include "base/fields.h"

void vt_alvis_compiled_put(vt_buffer *out, const vt_alvis_compiled *compiled);

/* False, with `compiled` empty, if memory ran out. */
bool vt_alvis_compiled_take(vt_cursor *in, vt_alvis_compiled *compiled);

#endif
