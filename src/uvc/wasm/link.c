/* Links a C program's objects: lays out its memory, chooses its libraries and explains a failure. */
#include "uvc/wasm/driver.h"

#include "base/file.h"
#include "uvc/wasm/wasm.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The stack comes first in memory and grows down. Past its end, addresses wrap to above this, and trap. */
#define MAX_MEMORY UINT32_C(0xFC000000)

enum { DEFAULT_STACK = 8 << 20, STACK_ALIGNMENT = 16 };

/* Passes on what the linker said, with each source's name in place of its object's. */
static void report_link(vt_c_build *self, const char *said) {
    const char *folder = vt_c_keep(self, "%s/", self->scratch);
    for (const char *found; *folder && (found = strstr(said, folder));) {
        vt_buffer_append(self->diagnostics, said, (size_t)(found - said));
        said = found + strlen(folder);
        char *end = NULL;
        size_t number = strtoul(said, &end, 10);
        if (end == said || strncmp(end, ".o", 2) != 0) continue;
        vt_buffer_puts(self->diagnostics, number < self->count ? self->paths[number] : "start.c");
        said = end + 2;
    }
    vt_buffer_puts(self->diagnostics, said);
}

static vt_status explain_failed_link(vt_c_build *self, const char *said) {
    static const char undefined[] = "undefined symbol: ";
    const char *name = strstr(said, undefined);
    if (name) {
        name += strlen(undefined);
        return VT_FAIL(self->error, VT_REFUSED, "'%.*s' is used but never defined", (int)strcspn(name, "\n"),
                       name);
    }
    vt_status status = vt_wasm_toolchain_check_linker(&self->tools, self->error);
    return status != VT_OK ? status : VT_FAIL(self->error, VT_REFUSED, "clang could not link the program");
}

/* The linker only warns of a main of another type, and leaves a program that traps at once. */
static vt_status check_main(const vt_c_build *self, const char *said) {
    if (!strstr(said, "mismatch: main\n") && !strstr(said, "symbol: __original_main\n")) return VT_OK;
    return VT_FAIL(self->error, VT_REFUSED, "the program needs int main(void)%s",
                   self->options.freestanding ? "" : " or int main(int argc, char **argv)");
}

/* Whether the object has a format such as %8.3Lf, narrow or wide, or computes with a long double. */
static bool uses_long_double(vt_bytes object) {
    static const char *const symbols[] = {"tf2", "tf3", "strtold", "wcstold"};
    for (size_t i = 0; i < VT_COUNT(symbols); i++)
        if (object.size && memmem(object.data, object.size, symbols[i], strlen(symbols[i]))) return true;
    bool in_format = false;
    for (size_t i = 0; i < object.size; i++) {
        uint8_t byte = object.data[i];
        if (in_format && byte == 'L') return true;
        in_format = byte == '%' || (in_format && (byte == 0 || strchr("0123456789.*$+-#' ", byte)));
    }
    return false;
}

/* The printf and scanf that know long double take twice the steps for a double, so others do without. */
static bool needs_long_double(vt_c_build *self) {
    bool needed = false;
    for (size_t i = 0; i < self->count && !needed; i++) {
        vt_buffer object = {0};
        needed = vt_file_read(vt_c_object_path(self, i), VT_WASM_MAX_BYTES, &object, NULL) != VT_OK ||
                 uses_long_double(vt_buffer_bytes(&object));
        vt_buffer_free(&object);
    }
    return needed;
}

vt_status vt_c_link(vt_c_build *self, const char *output) {
    uint32_t stack = self->options.stack_size ? self->options.stack_size : DEFAULT_STACK;
    stack = (stack + STACK_ALIGNMENT - 1) / STACK_ALIGNMENT * STACK_ALIGNMENT;
    vt_command line = {0};
    VT_ADD(&line, self->tools.clang, VT_WASM_TARGET, "-o", output, "-Wl,--stack-first");
    VT_ADD(&line, vt_c_keep(self, "-Wl,-z,stack-size=%" PRIu32 ",--max-memory=%" PRIu32, stack, MAX_MEMORY));
    for (size_t i = 0; i < self->count; i++) VT_ADD(&line, vt_c_object_path(self, i));
    if (self->options.freestanding) VT_ADD(&line, vt_c_object_path(self, self->count), "-nostdlib");
    if (self->tools.has_long_double && needs_long_double(self)) VT_ADD(&line, "-lc-printscan-long-double");
    if (self->tools.has_signals) VT_ADD(&line, "-lwasi-emulated-signal");
    if (!self->options.freestanding) VT_ADD(&line, "-lm");
    vt_buffer said = {0};
    vt_status status = vt_c_run(self, &line, &said);
    report_link(self, vt_buffer_text(&said));
    if (check_main(self, vt_buffer_text(&said)) != VT_OK) status = VT_REFUSED;
    if (status == VT_FAILED) status = explain_failed_link(self, vt_buffer_text(&said));
    vt_buffer_free(&said);
    return status;
}
