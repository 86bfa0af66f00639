/* A build step: translates an emulator to a module, and writes the C of its native code.
 *
 *     vitrine-emulator OUT.uvc OUT.c EMULATOR.wasm LINKER.map SYMBOL
 *
 * An emulator is large, and spends its time in a tenth of its code. So the C has two parts, and only part 0
 * is worth optimising: the functions of those objects whose names end in .fast.o, and what all code relies
 * on. */
#include "base/file.h"
#include "uvc/build.h"
#include "uvc/native/native.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_fast(const char *function, const char *linker_map) {
    if (strchr(function, '.') || strncmp(function, "mem", 3) == 0) return true;
    char line[256];
    snprintf(line, sizeof line, ".fast.o:(%s)", function);
    return strstr(linker_map, line);
}

static void choose_parts(const vt_source_map *map, const char *linker_map, const char *symbol,
                         vt_buffer *text) {
    vt_buffer_printf(text, "#define PARTS 2\n#define PART_OF(offset, section) !FAST_##section\n");
    vt_buffer_printf(text, "#define NAME(routine) %s_##routine\n", symbol);
    for (size_t i = 0; i < map->symbols.count; i++)
        if (is_fast(map->symbols.items[i].name, linker_map))
            vt_buffer_printf(text, "#define FAST_%" PRIu32 " 1\n",
                             map->symbols.items[i].location.address.space);
}

static vt_status generate(vt_bytes bytes, const char *symbol, vt_buffer *text, vt_error *error) {
    vt_uvc_module module;
    vt_status status = vt_uvc_module_read(bytes, &module, error);
    if (status != VT_OK) return status;
    vt_digest digest = vt_sha256(bytes);
    if (!vt_native_generate(&module, &digest, symbol, text))
        status = VT_FAIL(error, VT_LIMIT, "too large or too tangled to be analysed");
    vt_uvc_module_free(&module);
    return status;
}

int main(int argc, char **argv) {
    vt_error error;
    vt_buffer wasm = {0}, linker_map = {0}, module = {0}, text = {0};
    vt_source_map map = {0};
    vt_status status = argc == 6 ? vt_file_read(argv[3], SIZE_MAX, &wasm, &error)
                                 : VT_FAIL(&error, VT_REFUSED, "expected OUT.uvc OUT.c WASM MAP SYMBOL");
    if (status == VT_OK) status = vt_file_read(argv[4], SIZE_MAX, &linker_map, &error);
    if (status == VT_OK) status = vt_uvc_translate_mapped(vt_buffer_bytes(&wasm), &module, &map, &error);
    if (status == VT_OK) choose_parts(&map, vt_buffer_text(&linker_map), argv[5], &text);
    if (status == VT_OK) status = generate(vt_buffer_bytes(&module), argv[5], &text, &error);
    if (status == VT_OK) status = vt_file_write(argv[1], vt_buffer_bytes(&module), &error);
    if (status == VT_OK) status = vt_file_write(argv[2], vt_buffer_bytes(&text), &error);
    if (status != VT_OK) fprintf(stderr, "vitrine-emulator: %s\n", error.message);
    vt_source_map_free(&map);
    vt_buffer *const buffers[] = {&wasm, &linker_map, &module, &text};
    for (size_t i = 0; i < VT_COUNT(buffers); i++) vt_buffer_free(buffers[i]);
    return (int)status;
}
