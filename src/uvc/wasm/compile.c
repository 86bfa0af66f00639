/* Drives clang from C files to one Wasm module in a scratch folder, and hands that to the translator.
 *
 * Compiling and linking are separate commands: given -O and asked to link, clang also runs any wasm-opt that
 * it finds, and the module's bytes would depend on what else is installed. */
#include <vitrine/uvc_build.h>

#include "base/file.h"
#include "base/process.h"
#include "base/text.h"
#include "uvc/wasm/runtime.h"
#include "uvc/wasm/toolchain.h"
#include "uvc/wasm/wasm.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define HOST_HEADERS "/usr/include"
#define MAIN_SYMBOL "__original_main" /* what clang makes of int main(void) */

/* The stack comes first in memory and grows down. Past its end, addresses wrap to above this, and trap. */
#define MAX_MEMORY UINT32_C(0xFC000000)

enum { DEFAULT_STACK = 8 << 20, MAX_STACK = 1 << 30, STACK_ALIGNMENT = 16, MAX_SOURCE_BYTES = 256 << 20 };

typedef VT_ARRAY(const char *) command;

typedef struct {
    const char *const *paths;
    size_t count;
    vt_uvc_c_options options;
    vt_wasm_toolchain tools;
    const char *scratch;
    VT_ARRAY(vt_buffer) texts; /* all that keep() has made */
    vt_buffer *diagnostics;
    vt_error *error;
} build;

/* Formats a string that lasts as long as the build. */
VT_PRINTF(2, 3) static const char *keep(build *self, const char *format, ...) {
    vt_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    vt_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    if (!text.failed && VT_PUSH(self->texts, text)) return vt_buffer_text(&text);
    self->texts.failed = true;
    vt_buffer_free(&text);
    return "";
}

static void add_list(command *line, const char *const *words) {
    for (; *words; words++) (void)VT_PUSH(*line, *words);
}

#define ADD(line, ...) add_list(line, (const char *const[]){__VA_ARGS__, NULL})

/* Runs the command and frees it. */
static vt_status run(build *self, command *line, vt_buffer *output) {
    vt_status status = VT_PUSH(*line, NULL) && !self->texts.failed
                           ? vt_process_run(line->items, output, self->error)
                           : VT_FAIL_MEMORY(self->error);
    free(line->items);
    return status;
}

/* The path in a form that clang takes for neither an option nor a file of options. */
static const char *plain_path(build *self, const char *path) {
    return *path == 0 || strchr("-@=", *path) ? keep(self, "./%s", path) : path;
}

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* With its last slash. */
static const char *folder_of(build *self, const char *path) {
    return base_name(path) == path ? "./" : keep(self, "%.*s", (int)(base_name(path) - path), path);
}

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Keeps the folder out of __FILE__, so that the module is the same wherever its source lies. The option has
 * no way to spell an equals sign. */
static void hide_folder(build *self, command *line, const char *folder) {
    size_t length = strlen(folder);
    if (length && !strchr(folder, '='))
        ADD(line, keep(self, "-ffile-prefix-map=%s%s=", folder, folder[length - 1] == '/' ? "" : "/"));
}

/* The host's own headers are never searched before WASI's, and not at all unless the user asks. */
static void add_header_folders(build *self, command *line) {
    const char *own = keep(self, "%s/include", self->scratch),
               *libc = vt_buffer_text(&self->tools.libc_headers);
    ADD(line, "-isystem", own);
    hide_folder(self, line, own);
    if (self->options.freestanding || *libc) ADD(line, "-nostdlibinc");
    if (*libc) ADD(line, "-idirafter", libc);
    for (size_t i = 0; i < self->options.include_dir_count; i++) {
        const char *folder = plain_path(self, self->options.include_dirs[i]);
        ADD(line, same_file(folder, HOST_HEADERS) ? "-idirafter" : "-I", folder);
        hide_folder(self, line, folder);
    }
}

/* Writes a copy in UTF-8 that clang reports under the original's name. */
static vt_status write_copy(const char *path, vt_bytes source, const char *copy, vt_error *error) {
    vt_buffer text = {0};
    vt_buffer_puts(&text, "#line 1 \"");
    for (const char *c = path; *c; c++) vt_buffer_printf(&text, "\\%03o", (unsigned char)*c);
    vt_buffer_puts(&text, "\"\n");
    vt_status status = VT_OK;
    if (vt_text_encoding_of(source).unit > 1)
        status = vt_text_decode(source, &text, error);
    else if (source.size >= 3 && memcmp(source.data, "\xEF\xBB\xBF", 3) == 0)
        vt_buffer_append(&text, source.data + 3, source.size - 3);
    else
        vt_buffer_append(&text, source.data, source.size);
    if (status != VT_OK)
        vt_error_prefix(error, "%s", path);
    else
        status = text.failed ? VT_FAIL_MEMORY(error) : vt_file_write(copy, vt_buffer_bytes(&text), error);
    vt_buffer_free(&text);
    return status;
}

/* Sets *input to the file that clang should read. It reads no UTF-16, and passes a base name on to itself
 * in such a way that a leading @ names a file of options. */
static vt_status prepare_source(build *self, const char *path, const char **input) {
    vt_buffer source = {0};
    vt_status status = vt_file_read(path, MAX_SOURCE_BYTES, &source, self->error);
    bool needs_copy = vt_text_encoding_of(vt_buffer_bytes(&source)).unit > 1 || *base_name(path) == '@';
    *input = needs_copy ? keep(self, "%s/copy/source", self->scratch) : path;
    if (status == VT_OK && needs_copy)
        status = write_copy(path, vt_buffer_bytes(&source), *input, self->error);
    vt_buffer_free(&source);
    return status;
}

static const char *object_path(build *self, size_t number) {
    return keep(self, "%s/%zu.o", self->scratch, number);
}

static command start_compiling(build *self, size_t number) {
    command line = {0};
    ADD(&line, self->tools.clang, VT_WASM_TARGET, "-mcpu=mvp", "-O2", "-ffp-contract=off");
    ADD(&line, "-c", "-o", object_path(self, number), "-x", "c");
    if (self->options.freestanding) ADD(&line, "-ffreestanding");
    if (self->tools.has_signals) ADD(&line, "-D_WASI_EMULATED_SIGNAL");
    return line;
}

static vt_status compile_source(build *self, size_t number) {
    const char *path = plain_path(self, self->paths[number]), *input = NULL;
    vt_status status = prepare_source(self, path, &input);
    if (status != VT_OK) return status;
    command line = start_compiling(self, number);
    if (input != path) ADD(&line, "-iquote", folder_of(self, path));
    hide_folder(self, &line, folder_of(self, path));
    add_header_folders(self, &line);
    for (size_t i = 0; i < self->options.define_count; i++)
        ADD(&line, keep(self, "-D%s", self->options.defines[i]));
    ADD(&line, input);
    status = run(self, &line, self->diagnostics);
    return status == VT_FAILED
               ? VT_FAIL(self->error, VT_REFUSED, "clang could not compile %s", self->paths[number])
               : status;
}

static vt_status write_embedded(build *self, const char *name, const char *path) {
    return vt_file_write(path, vt_embedded_find(&vt_uvc_runtime_files, name), self->error);
}

/* Its object follows the user's. */
static vt_status compile_start_file(build *self) {
    const char *path = keep(self, "%s/start.c", self->scratch);
    vt_status status = write_embedded(self, "start.c", path);
    if (status != VT_OK) return status;
    command line = start_compiling(self, self->count);
    ADD(&line, "-nostdlibinc", "-isystem", keep(self, "%s/include", self->scratch), path);
    status = run(self, &line, self->diagnostics);
    return status == VT_FAILED ? VT_REFUSED : status;
}

/* Passes on what the linker said, with each source's name in place of its object's. */
static void report_link(build *self, const char *said) {
    const char *folder = keep(self, "%s/", self->scratch);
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

static vt_status explain_failed_link(build *self, const char *said) {
    static const char undefined[] = "undefined symbol: ";
    const char *name = strstr(said, undefined);
    if (name) {
        name += strlen(undefined);
        if (strncmp(name, MAIN_SYMBOL, strlen(MAIN_SYMBOL)) == 0) name = "main";
        return VT_FAIL(self->error, VT_REFUSED, "'%.*s' is used but never defined", (int)strcspn(name, "\n"),
                       name);
    }
    vt_status status = vt_wasm_toolchain_check_linker(&self->tools, self->error);
    return status != VT_OK ? status : VT_FAIL(self->error, VT_REFUSED, "clang could not link the program");
}

static vt_status link_objects(build *self, const char *output) {
    uint32_t stack = self->options.stack_size ? self->options.stack_size : DEFAULT_STACK;
    stack = (stack + STACK_ALIGNMENT - 1) / STACK_ALIGNMENT * STACK_ALIGNMENT;
    command line = {0};
    ADD(&line, self->tools.clang, VT_WASM_TARGET, "-o", output, "-Wl,--stack-first");
    ADD(&line, keep(self, "-Wl,-z,stack-size=%" PRIu32 ",--max-memory=%" PRIu32, stack, MAX_MEMORY));
    for (size_t i = 0; i < self->count; i++) ADD(&line, object_path(self, i));
    if (self->options.freestanding) ADD(&line, object_path(self, self->count), "-nostdlib");
    if (self->tools.has_long_double) ADD(&line, "-lc-printscan-long-double");
    if (self->tools.has_signals) ADD(&line, "-lwasi-emulated-signal");
    if (!self->options.freestanding) ADD(&line, "-lm");
    vt_buffer said = {0};
    vt_status status = run(self, &line, &said);
    report_link(self, vt_buffer_text(&said));
    if (status == VT_FAILED) status = explain_failed_link(self, vt_buffer_text(&said));
    vt_buffer_free(&said);
    return status;
}

/* Makes the folder for copies, and the one that holds <uvc.h> and leads to Debian's <stb/...>. */
static vt_status furnish_scratch(build *self) {
    vt_status status = vt_folder_make(keep(self, "%s/copy", self->scratch), 0700, self->error);
    if (status == VT_OK) status = vt_folder_make(keep(self, "%s/include", self->scratch), 0700, self->error);
    if (status == VT_OK)
        status = write_embedded(self, "uvc.h", keep(self, "%s/include/uvc.h", self->scratch));
    const char *stb = keep(self, "%s/include/stb", self->scratch);
    if (status == VT_OK && symlink(HOST_HEADERS "/stb", stb) != 0) status = VT_FAIL_ERRNO(self->error, stb);
    return status;
}

static vt_status make_wasm(build *self, vt_buffer *wasm) {
    vt_status status = furnish_scratch(self);
    for (size_t i = 0; i < self->count && status == VT_OK; i++) status = compile_source(self, i);
    if (status == VT_OK && self->options.freestanding) status = compile_start_file(self);
    const char *output = keep(self, "%s/program.wasm", self->scratch);
    if (status == VT_OK) status = link_objects(self, output);
    return status == VT_OK ? vt_file_read(output, VT_WASM_MAX_BYTES, wasm, self->error) : status;
}

static vt_status check_request(const build *self) {
    if (self->count == 0) return VT_FAIL(self->error, VT_REFUSED, "there is no C file to compile");
    if (self->options.stack_size > MAX_STACK)
        return VT_FAIL(self->error, VT_REFUSED, "the stack is larger than the limit of 1 GiB");
    for (size_t i = 0; i < self->options.define_count; i++) {
        const char *define = self->options.defines[i];
        if (!isalpha((unsigned char)*define) && *define != '_')
            return VT_FAIL(self->error, VT_REFUSED, "-D '%s' does not begin with a macro's name", define);
    }
    return VT_OK;
}

vt_status vt_uvc_compile_c(const char *const *paths, size_t count, const vt_uvc_c_options *options,
                           vt_buffer *module, vt_buffer *diagnostics, vt_error *error) {
    build self = {.paths = paths, .count = count, .diagnostics = diagnostics, .error = error};
    if (options) self.options = *options;
    vt_buffer scratch = {0}, wasm = {0};
    vt_status status = check_request(&self);
    if (status == VT_OK) status = vt_wasm_toolchain_find(&self.tools, self.options.freestanding, error);
    if (status == VT_OK) status = vt_folder_make_scratch(&scratch, error);
    if (status == VT_OK) {
        self.scratch = plain_path(&self, vt_buffer_text(&scratch));
        status = make_wasm(&self, &wasm);
        vt_folder_remove(vt_buffer_text(&scratch));
    }
    if (status == VT_OK) status = vt_uvc_translate_wasm(vt_buffer_bytes(&wasm), module, error);
    for (size_t i = 0; i < self.texts.count; i++) vt_buffer_free(&self.texts.items[i]);
    free(self.texts.items);
    vt_wasm_toolchain_free(&self.tools);
    vt_buffer_free(&scratch);
    vt_buffer_free(&wasm);
    return status;
}
