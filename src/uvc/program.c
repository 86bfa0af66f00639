/* Loads a module for an engine and starts runs on it. */
#include "uvc/engine.h"

#include <stdlib.h>

#pragma weak vt_uvc_reference_run
#pragma weak vt_uvc_fast_run

struct vt_uvc_program {
    vt_uvc_engine engine;
    vt_buffer bytes;
    vt_uvc_module module;
};

const char *vt_uvc_engine_name(vt_uvc_engine engine) {
    static const char *const names[] = {"auto", "reference", "fast", "native"};
    return (size_t)engine < VT_COUNT(names) ? names[engine] : "unknown";
}

vt_status vt_uvc_load(vt_bytes module, vt_uvc_engine engine, vt_uvc_program **program, vt_error *error) {
    *program = NULL;
    if (engine == VT_UVC_NATIVE) return VT_FAIL(error, VT_REFUSED, "this build has no native engine");
    vt_uvc_program *loaded = calloc(1, sizeof *loaded);
    if (!loaded) return VT_FAIL_MEMORY(error);
    loaded->engine = engine == VT_UVC_AUTO ? VT_UVC_FAST : engine;
    vt_status status = vt_uvc_module_read(module, &loaded->module, error);
    vt_buffer_append(&loaded->bytes, module.data, module.size);
    if (status == VT_OK)
        *program = loaded;
    else
        vt_uvc_free(loaded);
    return status;
}

void vt_uvc_free(vt_uvc_program *program) {
    if (!program) return;
    vt_uvc_module_free(&program->module);
    vt_buffer_free(&program->bytes);
    free(program);
}

vt_uvc_engine vt_uvc_program_engine(const vt_uvc_program *program) {
    return program->engine;
}

static vt_status discard(void *context, const vt_uvc_message *message, vt_error *error) {
    (void)context, (void)message, (void)error;
    return VT_OK;
}

static vt_status no_input(void *context, vt_uvc_message *message, vt_error *error) {
    (void)context, (void)message;
    return VT_FAIL(error, VT_FAILED, VT_UVC_NO_INPUT);
}

vt_status vt_uvc_run(const vt_uvc_program *program, const vt_uvc_host *host, const vt_uvc_options *options,
                     vt_uvc_outcome *outcome, vt_error *error) {
    static const vt_uvc_options defaults;
    const uint64_t most_memory = UINT64_C(1) << 62;
    vt_error unwanted;
    vt_uvc_job job = {.options = options ? options : &defaults, .error = error ? error : &unwanted};
    if (host) job.host = *host;
    if (!job.host.send) job.host.send = discard;
    if (!job.host.receive) job.host.receive = no_input;
    job.max_memory = job.options->max_memory ? job.options->max_memory : VT_UVC_DEFAULT_MEMORY;
    if (job.max_memory > most_memory) job.max_memory = most_memory;
    job.engine = job.options->trace ? VT_UVC_FAST : program->engine;

    vt_status status = job.engine == VT_UVC_REFERENCE
                           ? vt_uvc_reference_run(vt_buffer_bytes(&program->bytes), &job)
                           : vt_uvc_fast_run(&program->module, &job);
    if (outcome) *outcome = (vt_uvc_outcome){.steps = job.steps, .engine = job.engine};
    return status;
}
