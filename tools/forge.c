/* A build step: makes the bundled decoders with the library's own core.
 *
 *     vitrine-forge module OUT.uvc SOURCE.c...
 *     vitrine-forge native OUT.c MODULE.uvc SYMBOL
 */
#include <vitrine/uvc_build.h>

#include "base/file.h"
#include "uvc/native/native.h"

#include <stdio.h>
#include <string.h>

static vt_status make_module(char **sources, int count, vt_buffer *module, vt_error *error) {
    vt_uvc_c_options options = {.freestanding = true, .stack_size = 256 << 10};
    vt_buffer diagnostics = {0};
    vt_status status =
        vt_uvc_compile_c((const char *const *)sources, (size_t)count, &options, module, &diagnostics, error);
    fputs(vt_buffer_text(&diagnostics), stderr);
    vt_buffer_free(&diagnostics);
    return status;
}

static vt_status make_native(const char *path, const char *symbol, vt_buffer *text, vt_error *error) {
    vt_buffer bytes = {0};
    vt_uvc_module module;
    vt_status status = vt_file_read(path, VT_UVC_MAX_MODULE_SIZE, &bytes, error);
    if (status == VT_OK) status = vt_uvc_module_read(vt_buffer_bytes(&bytes), &module, error);
    if (status == VT_OK) {
        vt_digest digest = vt_sha256(vt_buffer_bytes(&bytes));
        if (!vt_native_generate(&module, &digest, symbol, text))
            status = VT_FAIL(error, VT_LIMIT, "%s: too large or too tangled to be analysed", path);
        vt_uvc_module_free(&module);
    }
    vt_buffer_free(&bytes);
    return status;
}

int main(int argc, char **argv) {
    vt_error error;
    vt_buffer result = {0};
    vt_status status;
    if (argc >= 4 && strcmp(argv[1], "module") == 0)
        status = make_module(argv + 3, argc - 3, &result, &error);
    else if (argc == 5 && strcmp(argv[1], "native") == 0)
        status = make_native(argv[3], argv[4], &result, &error);
    else
        status = VT_FAIL(&error, VT_REFUSED, "expected 'module OUT SOURCE...' or 'native OUT MODULE SYMBOL'");
    if (status == VT_OK) status = vt_file_write(argv[2], vt_buffer_bytes(&result), &error);
    if (status != VT_OK) fprintf(stderr, "vitrine-forge: %s\n", error.message);
    vt_buffer_free(&result);
    return (int)status;
}
