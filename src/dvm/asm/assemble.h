/* The DVM's assembler. docs/dvm.md describes the language. */
#ifndef VT_DVM_ASM_ASSEMBLE_H
#define VT_DVM_ASM_ASSEMBLE_H

#include "dvm/unit.h"

typedef struct {
    const vt_dvm_stage *stage; /* wins over the source's; may be NULL */
    const vt_dvm_unit *loader; /* whose labels a kernel may use; may be NULL */
    vt_diagnostics *diagnostics;
    vt_buffer *listing; /* may be NULL */
} vt_dvm_assembly;

/* The file's text has been decoded. The unit starts empty, and is good if no error is added and neither of
 * its arrays has failed. */
void vt_dvm_assemble(const vt_source *file, const vt_dvm_assembly *job, vt_dvm_unit *unit);

bool vt_dvm_is_directive(vt_span name);

/* From 0; NULL past the last. */
const char *vt_dvm_directive_name(size_t number);

#endif
