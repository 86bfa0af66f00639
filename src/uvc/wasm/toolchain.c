/* Asks clang where its parts are, so that any installation works and a missing part has a name. */
#include "uvc/wasm/toolchain.h"

#include "base/process.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static vt_status fail_missing(vt_error *error, const char *part) {
    return VT_FAIL(error, VT_REFUSED,
                   "building C needs %s, which was not found; on Debian, install the packages clang, lld, "
                   "wasi-libc and libclang-rt-dev-wasm32",
                   part);
}

/* Sets path to the first line of clang's answer. */
static vt_status ask(const vt_wasm_toolchain *tools, const char *question, vt_buffer *path, vt_error *error) {
    vt_buffer_truncate(path, 0);
    vt_status status =
        vt_process_run((const char *[]){tools->clang, VT_WASM_TARGET, question, NULL}, path, error);
    vt_buffer_truncate(path, strcspn(vt_buffer_text(path), "\n"));
    return status == VT_OK ? VT_OK : VT_REFUSED;
}

/* clang answers with the bare name when it has no such file. */
static vt_status require(const vt_wasm_toolchain *tools, const char *question, const char *part,
                         vt_buffer *path, vt_error *error) {
    vt_status status = ask(tools, question, path, error);
    bool found = strchr(vt_buffer_text(path), '/') && access(vt_buffer_text(path), R_OK) == 0;
    return status != VT_OK || found ? status : fail_missing(error, part);
}

/* Sets path to the name beside the C library, and says whether that exists. */
static bool find_beside(const char *libc, const char *name, vt_buffer *path) {
    vt_buffer_truncate(path, 0);
    vt_buffer_printf(path, "%.*s%s", (int)(strlen(libc) - strlen("libc.a")), libc, name);
    return access(vt_buffer_text(path), R_OK) == 0;
}

static void survey_libc(vt_wasm_toolchain *tools, const char *libc) {
    vt_buffer path = {0};
    tools->has_long_double = find_beside(libc, "libc-printscan-long-double.a", &path);
    tools->has_signals = find_beside(libc, "libwasi-emulated-signal.a", &path);
    char *headers =
        find_beside(libc, "../../include/wasm32-wasi", &path) ? realpath(vt_buffer_text(&path), NULL) : NULL;
    if (headers) vt_buffer_puts(&tools->libc_headers, headers);
    free(headers);
    vt_buffer_free(&path);
}

vt_status vt_wasm_toolchain_find(vt_wasm_toolchain *tools, bool freestanding, vt_error *error) {
    const char *named = getenv("VITRINE_CLANG");
    *tools = (vt_wasm_toolchain){.clang = named && *named ? named : "clang"};
    if (!vt_program_exists(tools->clang)) {
        vt_status status = fail_missing(error, "clang");
        if (tools->clang == named) vt_error_prefix(error, "VITRINE_CLANG=%s", named);
        return status;
    }
    if (freestanding) return VT_OK;
    vt_buffer path = {0};
    vt_status status =
        require(tools, "-print-libgcc-file-name", "clang's runtime library for wasm32", &path, error);
    if (status == VT_OK) status = require(tools, "-print-file-name=libc.a", "WASI's C library", &path, error);
    if (status == VT_OK) survey_libc(tools, vt_buffer_text(&path));
    vt_buffer_free(&path);
    return status;
}

void vt_wasm_toolchain_free(vt_wasm_toolchain *tools) {
    vt_buffer_free(&tools->libc_headers);
}

vt_status vt_wasm_toolchain_check_linker(const vt_wasm_toolchain *tools, vt_error *error) {
    vt_buffer path = {0};
    vt_status status = ask(tools, "-print-prog-name=wasm-ld", &path, error);
    if (status == VT_OK && !vt_program_exists(vt_buffer_text(&path)))
        status = fail_missing(error, "the linker wasm-ld");
    vt_buffer_free(&path);
    return status;
}
