/* Gives each part of a program its section, when the first call to it is written. */
#include "uvc/translate/linker.h"

uint32_t vt_link_part(vt_linker *linker, vt_part part) {
    uint64_t key = (uint64_t)part.kind << 32 | part.index;
    uint32_t section = (uint32_t)vt_map_get(&linker->section_of_part, key);
    if (section) return section;
    section = VT_SECTION_FIRST_PART + (uint32_t)linker->parts.count;
    if (!VT_PUSH(linker->parts, part) || !vt_map_put(&linker->section_of_part, key, section))
        vt_writer_out_of_memory(&linker->out);
    return section;
}

void vt_emit_trap(vt_linker *linker, vt_trap trap) {
    vt_emit_call(&linker->out, vt_link_part(linker, (vt_part){VT_PART_TRAP, trap}));
}

uint32_t vt_link_function(vt_linker *linker, const vt_wasm_module *unit, uint32_t function) {
    vt_part part = {unit == &linker->runtime ? VT_PART_RUNTIME : VT_PART_PROGRAM, function};
    if (unit->functions.items[function].imported &&
        vt_bind_import(linker, unit, function, &part) != VT_IMPORT_SERVED) {
        linker->out.status =
            VT_FAIL(linker->out.error, VT_REFUSED, "the runtime has an import that is not served");
        return 0;
    }
    return vt_link_part(linker, part);
}

uint32_t vt_link_routine(vt_linker *linker, vt_wasm_op op) {
    uint32_t function = vt_wasm_find_export(&linker->runtime, vt_wasm_ops[op].name);
    if (function != VT_WASM_NONE) return vt_link_function(linker, &linker->runtime, function);
    linker->out.status = VT_FAIL(linker->out.error, VT_REFUSED, "the runtime lacks %s", vt_wasm_ops[op].name);
    return 0;
}
