/* Finds a module's native code: in the library, in the cache, or by running the C compiler. */
#include "uvc/native/native.h"

#include "base/file.h"
#include "base/process.h"
#include "uvc/native/cache.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define SYMBOL "vt_native_module"

static const vt_native_code *find_bundled(const vt_digest *digest) {
    const vt_native_code *const *code = vt_native_bundled;
    while (*code && strcmp((*code)->digest, digest->text) != 0) code++;
    return *code;
}

static vt_status find_compiler(const char **compiler, vt_error *error) {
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

static vt_status open_library(const char *path, const vt_digest *digest, vt_native *native, vt_error *error) {
    native->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!native->library) return VT_FAIL(error, VT_REFUSED, "%s", dlerror());
    native->code = dlsym(native->library, SYMBOL);
    if (native->code && strcmp(native->code->digest, digest->text) == 0) return VT_OK;
    vt_native_unload(native);
    return VT_FAIL(error, VT_REFUSED, "%s is not this module's code", path);
}

static vt_status compile(const char *compiler, const char *source, const char *library, vt_error *error) {
    vt_buffer output = {0};
    const char *const arguments[] = {compiler, VT_NATIVE_FLAGS, "-fPIC", "-shared", "-nostdlib",
                                     "-o",     library,         source,  NULL};
    vt_status status = vt_process_run(arguments, &output, error);
    const char *said = vt_buffer_text(&output);
    if (status != VT_OK && *said && error)
        vt_error_set(error, "%s: %.*s", error->message, (int)strcspn(said, "\n"), said);
    vt_buffer_free(&output);
    return status == VT_OK ? VT_OK : VT_REFUSED;
}

/* cached is where to keep the result, or NULL. */
static vt_status build(const char *compiler, vt_bytes text, const vt_digest *digest, const char *cached,
                       vt_native *native, vt_error *error) {
    vt_buffer folder = {0}, source = {0}, library = {0};
    vt_status status = vt_folder_make_scratch(&folder, error);
    if (status == VT_OK) {
        vt_buffer_printf(&source, "%s/module.c", vt_buffer_text(&folder));
        vt_buffer_printf(&library, "%s/%s.so", vt_buffer_text(&folder), digest->text);
        status = vt_file_write(vt_buffer_text(&source), text, error);
        if (status == VT_OK)
            status = compile(compiler, vt_buffer_text(&source), vt_buffer_text(&library), error);
        if (status == VT_OK && cached) vt_cache_keep(cached, vt_buffer_text(&library));
        /* Either place may be on a file system that allows no programs. */
        if (status == VT_OK) status = open_library(vt_buffer_text(&library), digest, native, error);
        if (status != VT_OK && cached && vt_cache_holds(cached))
            status = open_library(cached, digest, native, error);
        vt_folder_remove(vt_buffer_text(&folder));
    }
    vt_buffer_free(&folder);
    vt_buffer_free(&source);
    vt_buffer_free(&library);
    return status;
}

vt_status vt_native_load(const vt_uvc_module *module, vt_bytes bytes, vt_native *native, vt_error *error) {
    vt_digest digest = vt_sha256(bytes);
    if (!*digest.text) return VT_FAIL(error, VT_REFUSED, "libcrypto gives no SHA-256");
    *native = (vt_native){.code = find_bundled(&digest)};
    if (native->code) return VT_OK;

    vt_buffer path = {0}, text = {0};
    const char *cached = vt_cache_locate(&digest, &path) ? vt_buffer_text(&path) : NULL;
    vt_status status = VT_OK;
    if (!cached || !vt_cache_holds(cached) || open_library(cached, &digest, native, NULL) != VT_OK) {
        const char *compiler = NULL;
        status = find_compiler(&compiler, error);
        if (status == VT_OK && vt_native_generate(module, &digest, SYMBOL, &text))
            status = build(compiler, vt_buffer_bytes(&text), &digest, cached, native, error);
    }
    vt_buffer_free(&path);
    vt_buffer_free(&text);
    return status;
}

void vt_native_unload(vt_native *native) {
    if (native->library) dlclose(native->library);
    *native = (vt_native){0};
}
