/* Gives each part of a program its section, and binds imports to the runtime and the primitives. */
#include "uvc/translate/linker.h"

#include <stdio.h>
#include <string.h>

#define WASI "wasi_snapshot_preview1"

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

/* signature is written as in opcodes.h, and has integers alone. */
static bool has_signature(const vt_wasm_type *type, const char *signature) {
    for (size_t i = 0; i < type->parameters.size; i++, signature++)
        if (*signature == ':' || type->parameters.data[i] != (*signature == 'I' ? VT_WASM_I64 : VT_WASM_I32))
            return false;
    return strcmp(signature, type->result == VT_WASM_VOID  ? ":"
                             : type->result == VT_WASM_I32 ? ":i"
                             : type->result == VT_WASM_I64 ? ":I"
                                                           : "?") == 0;
}

typedef enum { SERVED, UNKNOWN, MISTYPED } service;

static service bind_import(const vt_linker *linker, const vt_wasm_module *unit,
                           const vt_wasm_function *import, vt_part *part) {
    const vt_wasm_module *runtime = &linker->runtime;
    const vt_wasm_type *type = &unit->types.items[import->type];
    vt_bytes name = import->import_name;
    const char *signature = NULL;
    if (vt_wasm_name_is(import->import_module, "uvc") &&
        vt_find_primitive(name, unit == runtime, &part->index, &signature)) {
        part->kind = VT_PART_PRIMITIVE;
        return has_signature(type, signature) ? SERVED : MISTYPED;
    }
    char export[80];
    if (!vt_wasm_name_is(import->import_module, WASI) || name.size > 40 || memchr(name.data, 0, name.size))
        return UNKNOWN;
    snprintf(export, sizeof export, WASI ".%.*s", (int)name.size, name.data);
    *part = (vt_part){VT_PART_RUNTIME, vt_wasm_find_export(runtime, export)};
    if (part->index == VT_WASM_NONE) return UNKNOWN;
    return vt_wasm_same_type(type, &runtime->types.items[runtime->functions.items[part->index].type])
               ? SERVED
               : MISTYPED;
}

uint32_t vt_link_function(vt_linker *linker, const vt_wasm_module *unit, uint32_t function) {
    vt_part part = {unit == &linker->runtime ? VT_PART_RUNTIME : VT_PART_PROGRAM, function};
    const vt_wasm_function *callee = &unit->functions.items[function];
    if (callee->imported && bind_import(linker, unit, callee, &part) != SERVED) {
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

/* What a C programmer wrote to get this import of WASI. */
static const char *hint_for(vt_bytes name) {
    static const struct {
        const char *start, *hint;
    } hints[] = {
        {"path_", " (as for fopen: the UVC has no files but its input)"},
        {"clock_", " (as for time and clock: the UVC has no clock)"},
        {"poll_", " (as for sleep: the UVC has no clock)"},
        {"random_", " (the UVC has no source of chance)"},
        {"sock_", " (the UVC has no network)"},
    };
    for (size_t i = 0; i < VT_COUNT(hints); i++) {
        size_t length = strlen(hints[i].start);
        if (name.size > length && memcmp(name.data, hints[i].start, length) == 0) return hints[i].hint;
    }
    return "";
}

vt_status vt_link_check_imports(const vt_linker *linker, vt_error *error) {
    const vt_wasm_module *program = &linker->program;
    vt_buffer names = {0};
    size_t count = 0;
    for (size_t i = 0; i < program->functions.count && program->functions.items[i].imported; i++) {
        const vt_wasm_function *import = &program->functions.items[i];
        vt_part part;
        service found = bind_import(linker, program, import, &part);
        if (found == SERVED) continue;
        vt_buffer_printf(&names, "%s%s.%s", count++ ? ", " : "",
                         vt_wasm_show_name(import->import_module).text,
                         vt_wasm_show_name(import->import_name).text);
        if (found == MISTYPED)
            vt_buffer_puts(&names, " (declared with the wrong type)");
        else if (vt_wasm_name_is(import->import_module, WASI))
            vt_buffer_puts(&names, hint_for(import->import_name));
    }
    if (count)
        vt_error_set(error, "the UVC cannot serve the import%s %s", count > 1 ? "s" : "",
                     vt_buffer_text(&names));
    vt_buffer_free(&names);
    return count ? VT_REFUSED : VT_OK;
}
