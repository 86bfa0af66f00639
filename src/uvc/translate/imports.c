/* Binds imports to the primitives and the runtime, and words the refusal of all others. */
#include "uvc/translate/linker.h"

#include <stdio.h>
#include <string.h>

#define WASI "wasi_snapshot_preview1"

enum { MOST_NAMED = 12 }; /* so that the list fits in a message */

static vt_import_service compare_types(const vt_wasm_type *declared, const vt_wasm_type *served) {
    return vt_wasm_same_type(declared, served) ? VT_IMPORT_SERVED : VT_IMPORT_MISTYPED;
}

static vt_import_service bind_primitive(vt_bytes name, const vt_wasm_type *declared, bool for_runtime,
                                        vt_part *part) {
    part->kind = VT_PART_PRIMITIVE;
    const char *signature = vt_find_primitive(name, for_runtime, &part->index);
    if (!signature) return VT_IMPORT_UNKNOWN;
    uint8_t parameters[VT_WASM_MAX_LETTERS];
    vt_wasm_type served = vt_wasm_type_of(signature, parameters);
    return compare_types(declared, &served);
}

static vt_import_service bind_wasi(vt_bytes name, const vt_wasm_type *declared, const vt_wasm_module *runtime,
                                   vt_part *part) {
    char export[sizeof WASI + sizeof(vt_wasm_name_text)];
    snprintf(export, sizeof export, WASI ".%s", vt_wasm_show_name(name).text);
    *part = (vt_part){VT_PART_RUNTIME, vt_wasm_find_export(runtime, export)};
    if (part->index == VT_WASM_NONE) return VT_IMPORT_UNKNOWN;
    return compare_types(declared, vt_wasm_function_type(runtime, part->index));
}

vt_import_service vt_bind_import(const vt_linker *linker, const vt_wasm_module *unit, uint32_t function,
                                 vt_part *part) {
    const vt_wasm_function *import = &unit->functions.items[function];
    const vt_wasm_type *declared = vt_wasm_function_type(unit, function);
    if (vt_wasm_name_is(import->import_module, "uvc"))
        return bind_primitive(import->import_name, declared, unit == &linker->runtime, part);
    if (vt_wasm_name_is(import->import_module, WASI))
        return bind_wasi(import->import_name, declared, &linker->runtime, part);
    return VT_IMPORT_UNKNOWN;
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

vt_status vt_check_imports(const vt_linker *linker, vt_error *error) {
    const vt_wasm_module *program = &linker->program;
    vt_buffer names = {0};
    size_t count = 0;
    for (uint32_t i = 0; i < program->functions.count && program->functions.items[i].imported; i++) {
        const vt_wasm_function *import = &program->functions.items[i];
        vt_part part;
        vt_import_service found = vt_bind_import(linker, program, i, &part);
        if (found == VT_IMPORT_SERVED || ++count > MOST_NAMED) continue;
        vt_buffer_printf(&names, "%s%s.%s", count > 1 ? ", " : "",
                         vt_wasm_show_name(import->import_module).text,
                         vt_wasm_show_name(import->import_name).text);
        const char *hint = vt_wasm_name_is(import->import_module, WASI) ? hint_for(import->import_name) : "";
        if (found == VT_IMPORT_MISTYPED)
            vt_buffer_puts(&names, " (declared with the wrong type)");
        else if (!strstr(vt_buffer_text(&names), hint))
            vt_buffer_puts(&names, hint);
    }
    if (count > MOST_NAMED) vt_buffer_printf(&names, " and %zu more", count - MOST_NAMED);
    if (count)
        vt_error_set(error, "the UVC cannot serve the import%s %s", count > 1 ? "s" : "",
                     vt_buffer_text(&names));
    vt_buffer_free(&names);
    return count ? VT_REFUSED : VT_OK;
}
