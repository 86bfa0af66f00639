/* Views one file by its path: finds its decoder, and gives the rendering its name once it is whole. */
#include <vitrine/view.h>

#include "archive/view.h"
#include "base/file.h"
#include "uvc/module.h"

#include <fcntl.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *input, *output;
    const vt_view_options *options;
    vt_view_request request;
    vt_view_result result;
    vt_uvc_program *decoder;
} job;

static vt_status choose_rendering(const char *output, vt_rendering *rendering, vt_error *error) {
    static const char *const endings[] = {
        [VT_RENDER_PNG] = ".png", [VT_RENDER_PAM] = ".pam", [VT_RENDER_XML] = ".xml"};
    const char *ending = strrchr(output, '.');
    for (*rendering = VT_RENDER_PNG; ending && *rendering <= VT_RENDER_XML; ++*rendering)
        if (strcasecmp(ending, endings[*rendering]) == 0) return VT_OK;
    bool is_sound = ending && strcasecmp(ending, ".wav") == 0;
    return VT_FAIL(error, VT_REFUSED, "%s: %sthe output's name must end in .png, .pam or .xml", output,
                   is_sound ? "the views are of pictures, and a picture is not sound; " : "");
}

static vt_status check_paths(const job *self, vt_error *error) {
    struct stat info;
    if (fstat(self->request.input, &info) != 0) return VT_FAIL_ERRNO(error, self->input);
    if (!S_ISREG(info.st_mode))
        return VT_FAIL(error, VT_REFUSED, "%s: %s", self->input,
                       S_ISDIR(info.st_mode) ? "a folder, not a file" : "not a regular file");
    const char *decoder = self->options->decoder;
    if (vt_same_file(self->output, self->input) || (decoder && vt_same_file(self->output, decoder)))
        return VT_FAIL(error, VT_REFUSED, "%s: the output would replace an input", self->output);
    return VT_OK;
}

static vt_status load_decoder(job *self, vt_error *error) {
    const char *path = self->options->decoder;
    if (!path) {
        const vt_format *format = vt_identify(self->request.input, self->input);
        if (format)
            return vt_uvc_load(vt_format_module(format), self->options->engine, &self->decoder, error);
        return VT_FAIL(error, VT_REFUSED, "%s: unknown format; the bundled decoders read PNG and JPEG",
                       self->input);
    }
    vt_buffer module = {0};
    vt_status status = vt_file_read(path, VT_UVC_MAX_MODULE_SIZE, &module, error);
    if (status == VT_OK) {
        status = vt_uvc_load(vt_buffer_bytes(&module), self->options->engine, &self->decoder, error);
        if (status != VT_OK) vt_error_prefix(error, "%s", path);
    }
    vt_buffer_free(&module);
    return status;
}

static vt_status report(const job *self, vt_error *error) {
    const char *input = self->input, *cause = self->result.cause.message;
    switch (self->result.verdict) {
    case VT_VIEW_MADE: return VT_OK;
    case VT_VIEW_DAMAGED: return VT_FAIL(error, VT_FAILED, "%s: damaged: %s", input, cause);
    case VT_VIEW_UNSUPPORTED: return VT_FAIL(error, VT_REFUSED, "%s: unsupported: %s", input, cause);
    case VT_VIEW_LIMIT: return VT_FAIL(error, VT_LIMIT, "%s: %s", input, cause);
    case VT_VIEW_IO: return VT_FAIL(error, VT_REFUSED, "%s: %s", input, cause);
    case VT_VIEW_DISAGREES:
    case VT_VIEW_BROKEN: break;
    }
    return VT_FAIL(error, VT_FAILED, "%s: %s", input, cause);
}

static vt_status render(job *self, vt_error *error) {
    vt_draft draft;
    vt_status status = vt_draft_open(&draft, self->output, error);
    if (status != VT_OK) return status;
    self->request.decoder = self->decoder;
    self->request.output = draft.descriptor;
    vt_view_take(&self->request, &self->result);
    if (*self->result.warning.message && self->options->warn)
        self->options->warn(self->options->warn_context, self->result.warning.message);
    return vt_draft_close(&draft, report(self, error), error);
}

vt_status vt_view_file(const char *input, const char *output, const vt_view_options *options,
                       vt_uvc_outcome *outcome, vt_error *error) {
    job self = {.input = input, .output = output, .options = options ? options : &(vt_view_options){0}};
    if (outcome) *outcome = self.result.outcome;
    self.request.max_steps = self.options->max_steps;
    self.request.max_memory = self.options->max_memory;
    vt_status status = choose_rendering(output, &self.request.rendering, error);
    if (status != VT_OK) return status;
    self.request.input = open(input, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not make it wait */
    if (self.request.input < 0) return VT_FAIL_ERRNO(error, input);
    status = check_paths(&self, error);
    if (status == VT_OK) status = load_decoder(&self, error);
    if (status == VT_OK) status = render(&self, error);
    if (outcome) *outcome = self.result.outcome;
    if (self.decoder) vt_uvc_free(self.decoder);
    close(self.request.input);
    return status;
}
