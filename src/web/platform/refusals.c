/* Refuses the few things that take another program or libcrypto, and so only the command can do. */
#include "alvis/signing/key_files.h"
#include "uvc/build.h"
#include "uvc/native/native.h"

static vt_status refuse_engine(vt_error *error) {
    return VT_FAIL(error, VT_REFUSED, "the workbench has only the fast engine");
}

vt_status vt_native_load(const vt_uvc_module *module, vt_bytes bytes, vt_native *native, vt_error *error) {
    (void)module, (void)bytes, (void)native;
    return refuse_engine(error);
}

void vt_native_unload(vt_native *native) {
    (void)native;
}

vt_status vt_native_run(const vt_native_code *code, const vt_uvc_module *module, vt_uvc_job *job) {
    (void)code, (void)module;
    return refuse_engine(job->error);
}

vt_status vt_uvc_reference_run(vt_bytes bytes, vt_uvc_job *job) {
    (void)bytes;
    return refuse_engine(job->error);
}

vt_status vt_uvc_compile_mapped(const char *const *paths, size_t count, const vt_uvc_c_options *options,
                                vt_buffer *module, vt_source_map *map, vt_buffer *diagnostics,
                                vt_error *error) {
    (void)count, (void)options, (void)module, (void)map, (void)diagnostics;
    return VT_FAIL(error, VT_REFUSED,
                   "%s: C needs clang; make a module of it with 'vitrine build', and open that", paths[0]);
}

vt_status vt_alvis_read_public_key(vt_bytes file, uint8_t key[VT_ED25519_KEY_SIZE], vt_error *error) {
    (void)file;
    memset(key, 0, VT_ED25519_KEY_SIZE);
    return VT_FAIL(error, VT_REFUSED, "the workbench reads no keys; use 'vitrine run --key'");
}

void vt_alvis_secret_free(vt_buffer *secret) {
    vt_buffer_free(secret);
}
