/* Finds a module's native code: in the library, in the cache, or by running the C compiler. */
#include "uvc/native/native.h"

#include "base/file.h"
#include "uvc/native/cache.h"
#include "uvc/native/compile.h"

#include <dlfcn.h>
#include <string.h>

#define SYMBOL "vt_native_module"

static const vt_native_code *find_bundled(const vt_digest *digest) {
    const vt_native_code *const *code = vt_native_bundled;
    while (*code && strcmp((*code)->digest, digest->text) != 0) code++;
    return *code;
}

static vt_status open_library(const char *path, const vt_digest *digest, vt_native *native, vt_error *error) {
    native->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!native->library) return VT_FAIL(error, VT_REFUSED, "%s", dlerror());
    native->code = dlsym(native->library, SYMBOL);
    if (native->code && strcmp(native->code->digest, digest->text) == 0) return VT_OK;
    vt_native_unload(native);
    return VT_FAIL(error, VT_REFUSED, "%s is not this module's code", path);
}

/* cached is where to keep the result, or NULL. */
static vt_status build(const char *compiler, vt_bytes text, const vt_digest *digest, const char *cached,
                       vt_native *native, vt_error *error) {
    vt_buffer folder = {0}, library = {0};
    vt_status status = vt_folder_make_scratch(&folder, error);
    if (status == VT_OK) {
        vt_buffer_printf(&library, "%s/%s.so", vt_buffer_text(&folder), digest->text);
        status = vt_compile(compiler, text, vt_buffer_text(&folder), vt_buffer_text(&library), error);
        if (status == VT_OK && cached) vt_cache_keep(cached, vt_buffer_text(&library));
        /* Either place may be on a file system that allows no programs. */
        if (status == VT_OK) status = open_library(vt_buffer_text(&library), digest, native, error);
        if (status != VT_OK && cached && vt_cache_holds(cached))
            status = open_library(cached, digest, native, error);
        vt_folder_remove(vt_buffer_text(&folder));
    }
    vt_buffer_free(&folder);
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
        status = vt_find_compiler(&compiler, error);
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
