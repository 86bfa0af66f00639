/* Compiles generated code, a large module in several parts at once (see prelude.h). */
#include "uvc/native/compile.h"

#include "base/cores.h"
#include "base/file.h"
#include "base/numbers.h"
#include "base/process.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PARTS = 16, LEAST_PART_BYTES = 100000 };

typedef struct {
    const char *compiler, *source;
    char part[24], parts[24]; /* the options that choose it */
    vt_buffer object;
    pthread_t thread;
    bool has_thread;
    vt_status status;
    vt_error error;
} part;

vt_status vt_find_compiler(const char **compiler, vt_error *error) {
    static const char *const usual[] = {"cc", "gcc", "clang"};
    *compiler = getenv("VITRINE_CC");
    if (*compiler && **compiler)
        return vt_program_exists(*compiler)
                   ? VT_OK
                   : VT_FAIL(error, VT_REFUSED, "VITRINE_CC names no program: %s", *compiler);
    for (size_t i = 0; i < VT_COUNT(usual); i++)
        if (vt_program_exists(*compiler = usual[i])) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "no C compiler is on the PATH (install gcc, or use the fast engine)");
}

/* A failure's message ends with the first line that the compiler printed. */
static vt_status run_compiler(const char *const *arguments, vt_error *error) {
    vt_buffer output = {0};
    vt_status status = vt_process_run(arguments, &output, error);
    const char *said = vt_buffer_text(&output);
    if (status != VT_OK && *said && error)
        vt_error_set(error, "%s: %.*s", error->message, (int)strcspn(said, "\n"), said);
    vt_buffer_free(&output);
    return status == VT_OK ? VT_OK : VT_REFUSED;
}

static void *compile_part(void *context) {
    part *self = context;
    const char *const arguments[] = {self->compiler,
                                     VT_NATIVE_FLAGS,
                                     "-fPIC",
                                     self->part,
                                     self->parts,
                                     "-c",
                                     self->source,
                                     "-o",
                                     vt_buffer_text(&self->object),
                                     NULL};
    self->status = run_compiler(arguments, &self->error);
    return NULL;
}

static size_t count_parts(size_t text_size) {
    return vt_most(1, vt_least(text_size / LEAST_PART_BYTES, vt_least(vt_usable_cores(), MOST_PARTS)));
}

static vt_status compile_and_link(const char *compiler, const char *source, size_t count, const char *library,
                                  vt_error *error) {
    part parts[MOST_PARTS] = {0};
    const char *link[MOST_PARTS + 6] = {compiler, "-shared", "-nostdlib", "-o", library};
    for (size_t i = 0; i < count; i++) {
        part *one = &parts[i];
        *one = (part){.compiler = compiler, .source = source};
        snprintf(one->part, sizeof one->part, "-DPART=%u", (unsigned)i);
        snprintf(one->parts, sizeof one->parts, "-DPARTS=%u", (unsigned)count);
        vt_buffer_printf(&one->object, "%s.%zu.o", source, i);
        link[5 + i] = vt_buffer_text(&one->object);
        one->has_thread = i + 1 < count && pthread_create(&one->thread, NULL, compile_part, one) == 0;
        if (!one->has_thread) compile_part(one);
    }
    vt_status status = VT_OK;
    for (size_t i = 0; i < count; i++) {
        if (parts[i].has_thread) pthread_join(parts[i].thread, NULL);
        if (parts[i].status != VT_OK) status = VT_FAIL(error, parts[i].status, "%s", parts[i].error.message);
    }
    if (status == VT_OK) status = run_compiler(link, error);
    for (size_t i = 0; i < count; i++) vt_buffer_free(&parts[i].object);
    return status;
}

vt_status vt_compile(const char *compiler, vt_bytes text, const char *folder, const char *library,
                     vt_error *error) {
    vt_buffer source = {0};
    vt_buffer_printf(&source, "%s/module.c", folder);
    vt_status status = vt_file_write(vt_buffer_text(&source), text, error);
    if (status == VT_OK)
        status = compile_and_link(compiler, vt_buffer_text(&source), count_parts(text.size), library, error);
    vt_buffer_free(&source);
    return status;
}
