/* A build step: makes the conformance suite's modules, expected output, input and index from its sources.
 *
 *     vitrine-suite FOLDER SOURCE...
 *
 * A source is assembly, or hexadecimal bytes for a module that no assembler would write. Its first line says
 * what it tests, and comments of the form "# KEY: TEXT" give the rest; docs/conformance.md lists the keys. */
#include <vitrine/uvc_build.h>

#include "base/file.h"
#include "uvc/instruction.h"
#include "uvc/module.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *folder;
    vt_buffer index;
    bool seen[256]; /* opcodes of the tests so far */
} suite;

typedef struct {
    const char *path;
    char name[256];
    vt_buffer source, module;
} test;

/* Appends the text of each comment with that key, and then the ending. Says whether there was one. */
static bool collect(const test *self, const char *key, const char *ending, vt_buffer *out) {
    char mark[32];
    int mark_size = snprintf(mark, sizeof mark, "# %s: ", key);
    size_t size_before = out->size;
    for (const char *at = vt_buffer_text(&self->source); (at = strstr(at, mark));) {
        at += mark_size;
        vt_buffer_printf(out, "%.*s%s", (int)strcspn(at, "\n"), at, ending);
    }
    return out->size > size_before;
}

static vt_status read_hex(test *self, vt_error *error) {
    for (const char *at = vt_buffer_text(&self->source); *at; at++) {
        if (*at == '#') {
            at += strcspn(at, "\n") - 1;
        } else if (isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1])) {
            uint8_t byte = (uint8_t)strtoul((char[]){at[0], at[1], 0}, NULL, 16);
            vt_buffer_append(&self->module, &byte, 1);
            at++;
        } else if (!isspace((unsigned char)*at)) {
            return VT_FAIL(error, VT_REFUSED, "'%c' is no part of a hexadecimal byte", *at);
        }
    }
    return VT_OK;
}

static vt_status assemble(test *self, vt_error *error) {
    vt_buffer other_path = {0}, other = {0}, diagnostics = {0};
    vt_buffer_printf(&other_path, "%.*s", (int)(basename(self->path) - self->path), self->path);
    bool has_other = collect(self, "with", "", &other_path);
    vt_status status = has_other ? vt_file_read(vt_buffer_text(&other_path), SIZE_MAX, &other, error) : VT_OK;
    vt_source sources[] = {{self->path, vt_buffer_bytes(&self->source)},
                           {vt_buffer_text(&other_path), vt_buffer_bytes(&other)}};
    if (status == VT_OK &&
        (vt_uvc_assemble(sources, has_other ? 2 : 1, &self->module, &diagnostics) != VT_OK ||
         diagnostics.size))
        status = VT_FAIL(error, VT_REFUSED, "it does not assemble cleanly");
    fputs(vt_buffer_text(&diagnostics), stderr);
    vt_buffer_free(&other_path);
    vt_buffer_free(&other);
    vt_buffer_free(&diagnostics);
    return status;
}

/* Appends to the index the instructions that no earlier test has. */
static void index_new_opcodes(suite *self, vt_bytes bytes) {
    size_t size_before = self->index.size;
    vt_uvc_module module;
    vt_uvc_module_read(bytes, &module, NULL); /* one that is refused is left empty */
    for (size_t i = 0; i < module.sections.count; i++) {
        const vt_uvc_section *section = &module.sections.items[i];
        vt_uvc_instruction found = {0};
        while (vt_uvc_decode(section->code, section->length, found.next, &found) == VT_UVC_DECODED) {
            if (!self->seen[found.op]) vt_buffer_puts(&self->index, vt_uvc_ops[found.op].name);
            self->seen[found.op] = true;
        }
    }
    vt_buffer_puts(&self->index, self->index.size > size_before ? "\t" : "-\t");
    vt_uvc_module_free(&module);
}

static void index_test(suite *self, const test *entry) {
    vt_buffer_printf(&self->index, "%s\t", entry->name);
    collect(entry, "area", "\t", &self->index);
    index_new_opcodes(self, vt_buffer_bytes(&entry->module));
    if (!collect(entry, "status", "\t", &self->index)) vt_buffer_puts(&self->index, "0\t");
    const char *title = vt_buffer_text(&entry->source);
    title += strspn(title, "# ");
    vt_buffer_printf(&self->index, "%.*s\n", (int)strcspn(title, "\n"), title);
}

static vt_status save(const suite *self, const char *name, const char *suffix, const vt_buffer *contents,
                      vt_error *error) {
    vt_buffer path = {0};
    vt_buffer_printf(&path, "%s/%s.%s", self->folder, name, suffix);
    vt_status status = path.failed || contents->failed
                           ? VT_FAIL_MEMORY(error)
                           : vt_file_write(vt_buffer_text(&path), vt_buffer_bytes(contents), error);
    vt_buffer_free(&path);
    return status;
}

static vt_status add_test(suite *self, const char *path, vt_error *error) {
    test entry = {.path = path};
    const char *file = basename(path), *suffix = file + strcspn(file, ".");
    snprintf(entry.name, sizeof entry.name, "%.*s", (int)(suffix - file), file);
    vt_buffer expected = {0}, input = {0};
    vt_status status = vt_file_read(path, SIZE_MAX, &entry.source, error);
    if (status == VT_OK)
        status = strcmp(suffix, ".hex") == 0 ? read_hex(&entry, error) : assemble(&entry, error);
    collect(&entry, "expect", "\n", &expected);
    if (status == VT_OK) status = save(self, entry.name, "uvc", &entry.module, error);
    if (status == VT_OK) status = save(self, entry.name, "expected", &expected, error);
    if (status == VT_OK && collect(&entry, "input", "\n", &input))
        status = save(self, entry.name, "input", &input, error);
    index_test(self, &entry);
    if (status != VT_OK) vt_error_prefix(error, "%s", path);
    vt_buffer_free(&entry.source);
    vt_buffer_free(&entry.module);
    vt_buffer_free(&expected);
    vt_buffer_free(&input);
    return status;
}

int main(int argc, char **argv) {
    vt_error error;
    suite self = {.folder = argv[1]};
    vt_status status = argc < 3 ? VT_FAIL(&error, VT_REFUSED, "expected FOLDER SOURCE...")
                                : vt_folder_make(self.folder, 0777, &error);
    vt_buffer_puts(&self.index, "test\tarea\tnew\tstatus\tshows\n");
    for (int i = 2; i < argc && status == VT_OK; i++) status = add_test(&self, argv[i], &error);
    if (status == VT_OK) status = save(&self, "index", "tsv", &self.index, &error);
    vt_buffer_free(&self.index);
    if (status != VT_OK) fprintf(stderr, "vitrine-suite: %s\n", error.message);
    return (int)status;
}
