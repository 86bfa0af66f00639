/* Reads the files, checks that they belong together, and hands them to the tool for their kind. */
#include "cli/sources.h"

#include "base/file.h"
#include "cli/recognise.h"

#include <vitrine/uvc_build.h>

#include <stdio.h>
#include <stdlib.h>

#define LARGEST_FILE ((size_t)1 << 31) /* the disassembly of a large module is several times larger */

static const char *const kind_names[] = {[CLI_MODULE] = "a UVC module",
                                         [CLI_WASM] = "WebAssembly",
                                         [CLI_ASSEMBLY] = "UVC assembly",
                                         [CLI_C] = "C"};

typedef struct {
    VT_ARRAY(vt_source) files; /* owns their bytes */
    cli_program_kind kind;
} program;

void cli_c_options_free(cli_c_options *options) {
    free(options->include_dirs.items);
    free(options->defines.items);
}

static vt_status add_file(program *self, const char *path, vt_error *error) {
    vt_buffer contents = {0};
    vt_status status = vt_file_read(path, LARGEST_FILE, &contents, error);
    vt_source file = {path, vt_buffer_bytes(&contents)};
    if (!VT_PUSH(self->files, file)) {
        vt_buffer_free(&contents);
        return VT_FAIL_MEMORY(error);
    }
    cli_program_kind kind = self->kind;
    if (status == VT_OK) status = cli_recognise(&file, &kind, error);
    if (status != VT_OK) return status;
    if (self->files.count == 1) {
        self->kind = kind;
        return VT_OK;
    }
    const char *first = self->files.items[0].name;
    if (kind != self->kind)
        return VT_FAIL(error, VT_REFUSED, "%s is %s and %s is %s; they cannot make one program", first,
                       kind_names[self->kind], path, kind_names[kind]);
    if (kind == CLI_MODULE || kind == CLI_WASM)
        return VT_FAIL(error, VT_REFUSED, "%s and %s are each a whole program; give one of them", first,
                       path);
    return VT_OK;
}

static vt_status compile(const cli_list *paths, const cli_c_options *given, vt_buffer *module,
                         vt_buffer *diagnostics, vt_error *error) {
    if (given->stack_size > UINT32_MAX) return VT_FAIL(error, VT_REFUSED, "--stack-size must be below 4G");
    vt_uvc_c_options options = {
        .include_dirs = given->include_dirs.items,
        .include_dir_count = given->include_dirs.count,
        .defines = given->defines.items,
        .define_count = given->defines.count,
        .stack_size = (uint32_t)given->stack_size,
        .freestanding = given->freestanding,
    };
    return vt_uvc_compile_c(paths->items, paths->count, &options, module, diagnostics, error);
}

/* Leaves the error empty where the diagnostics say it all. */
static vt_status convert(program *self, const cli_list *paths, const cli_c_options *options,
                         vt_buffer *module, vt_buffer *diagnostics, vt_error *error) {
    vt_source *first = &self->files.items[0];
    vt_status status = VT_OK;
    error->message[0] = 0;
    if (self->kind != CLI_C && (options->include_dirs.count || options->defines.count ||
                                options->stack_size || options->freestanding))
        vt_buffer_printf(diagnostics, "vitrine: warning: the options for C have no effect on %s\n",
                         kind_names[self->kind]);
    switch (self->kind) {
    case CLI_C: return compile(paths, options, module, diagnostics, error);
    case CLI_ASSEMBLY: return vt_uvc_assemble(self->files.items, self->files.count, module, diagnostics);
    case CLI_WASM: status = vt_uvc_translate_wasm(first->bytes, module, error); break;
    case CLI_MODULE: /* moved, since a copy would take longer than many a run */
        *module = (vt_buffer){(uint8_t *)first->bytes.data, first->bytes.size, first->bytes.size + 1, false};
        first->bytes = (vt_bytes){0};
        break;
    }
    if (status != VT_OK) vt_error_prefix(error, "%s", first->name);
    return module->failed ? VT_FAIL_MEMORY(error) : status;
}

vt_status cli_make_module(const cli_list *paths, const cli_c_options *options, bool takes_module,
                          vt_buffer *module) {
    program self = {0};
    vt_buffer diagnostics = {0};
    vt_error error;
    vt_status status = add_file(&self, paths->items[0], &error);
    for (size_t i = 1; i < paths->count && status == VT_OK; i++)
        status = add_file(&self, paths->items[i], &error);
    if (status == VT_OK && self.kind == CLI_MODULE && !takes_module)
        status = VT_FAIL(&error, VT_REFUSED, "%s: a UVC module, not source; 'vitrine run' runs it",
                         paths->items[0]);
    if (status == VT_OK) status = convert(&self, paths, options, module, &diagnostics, &error);
    fputs(vt_buffer_text(&diagnostics), stderr);
    if (status != VT_OK && error.message[0]) cli_report(status, &error);
    for (size_t i = 0; i < self.files.count; i++) free((void *)self.files.items[i].bytes.data);
    free(self.files.items);
    vt_buffer_free(&diagnostics);
    return status;
}

vt_status cli_check_output(const char *output, const cli_list *inputs, vt_error *error) {
    struct stat written;
    if (stat(output, &written) != 0 || !S_ISREG(written.st_mode)) return VT_OK;
    for (size_t i = 0; i < inputs->count; i++)
        if (vt_same_file(output, inputs->items[i]))
            return VT_FAIL(error, VT_REFUSED, "%s: the output would replace the input %s", output,
                           inputs->items[i]);
    return VT_OK;
}
