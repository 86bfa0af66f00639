/* Views one file by its path: finds its decoder, and gives the rendering its name once it is whole. */
#include <vitrine/view.h>

#include "archive/bag/own_decoders.h"
#include "archive/bag/target.h"
#include "archive/identify.h"
#include "archive/kind.h"
#include "base/file.h"
#include "base/names.h"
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
    vt_draft draft;
    vt_target folder;
    uint64_t pages;
} job;

/* A name with none of the endings is a folder's. */
static vt_rendering choose_rendering(const char *output) {
    const char *ending = strrchr(output, '.');
    for (vt_rendering rendering = VT_RENDER_PNG; ending && rendering <= VT_RENDER_XML; rendering++)
        if (strcasecmp(ending + 1, vt_rendering_name(rendering)) == 0) return rendering;
    return VT_RENDER_FOLDER;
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

static vt_status load_bundled(job *self, vt_error *error) {
    vt_identity identity = vt_identify(self->request.input, self->input);
    if (identity.format)
        return vt_uvc_load(vt_format_module(identity.format), self->options->engine, &self->decoder, error);
    vt_buffer known = {0};
    for (size_t i = 0; vt_format_at(i); i++)
        vt_buffer_printf(&known, "%s%s", i ? ", " : "", vt_format_at(i)->name);
    vt_error_set(error, "%s: %s%s; the bundled decoders read %s", self->input,
                 identity.name ? "no decoder for " : "unknown format", identity.name ? identity.name : "",
                 vt_buffer_text(&known));
    vt_buffer_free(&known);
    return VT_REFUSED;
}

static vt_status load_decoder(job *self, vt_error *error) {
    const char *path = self->options->decoder;
    if (!path) return load_bundled(self, error);
    vt_buffer module = {0};
    vt_status status = vt_check_module_path(path, error);
    if (status == VT_OK) status = vt_file_read(path, VT_UVC_MAX_MODULE_SIZE, &module, error);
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
    case VT_VIEW_OTHER_KIND:
    case VT_VIEW_IO: return VT_FAIL(error, VT_REFUSED, "%s: %s", input, cause);
    case VT_VIEW_DISAGREES:
    case VT_VIEW_BROKEN: break;
    }
    return VT_FAIL(error, VT_FAILED, "%s: %s", input, cause);
}

static uint64_t wanted_page(const job *self) {
    return self->options->page ? self->options->page : 1;
}

static vt_status open_file(void *context, uint64_t part, int *descriptor, vt_error *error) {
    (void)error;
    job *self = context;
    self->pages = part;
    *descriptor = part == wanted_page(self) ? self->draft.descriptor : -1;
    return VT_OK;
}

static bool asks_for_a_file(const char *output) {
    static const char *const endings[] = {"bmp", "csv", "flac", "gif", "html", "jp2",  "jpeg", "jpg", "json",
                                          "mp3", "pdf", "pgm",  "ppm", "tif",  "tiff", "txt",  "webp"};
    for (size_t i = 0; i < VT_COUNT(endings); i++)
        if (vt_has_extension(output, endings[i])) return true;
    return false;
}

static vt_status open_folder(void *context, int *descriptor, vt_error *error) {
    job *self = context;
    if (asks_for_a_file(self->output))
        return VT_FAIL(
            error, VT_REFUSED,
            "it is a container, which is rendered as a folder or as .xml; for a folder of that name, "
            "write %s/",
            self->output);
    vt_status status = vt_target_choose(&self->folder, self->output, -1, NULL, error);
    if (status == VT_OK) status = vt_target_begin(&self->folder, 0777, error);
    *descriptor = self->folder.draft;
    return status;
}

static void warn(const job *self, const char *line) {
    if (*line && self->options->warn) self->options->warn(self->options->warn_context, line);
}

static vt_status take_view(job *self, vt_error *error) {
    self->request.decoder = self->decoder;
    self->request.output = (vt_view_output){self, open_file, open_folder, NULL};
    vt_view_take(&self->request, &self->result);
    warn(self, self->result.warning.message);
    warn(self, self->result.rendering_warning.message);
    vt_status status = report(self, error);
    if (status != VT_OK || self->request.rendering == VT_RENDER_FOLDER) return status;
    if (self->pages < wanted_page(self))
        return VT_FAIL(error, VT_REFUSED, "%s: there is no page %llu; the last is %llu", self->input,
                       (unsigned long long)wanted_page(self), (unsigned long long)self->pages);
    vt_error note = {0};
    if (self->pages > 1 && !self->options->page)
        vt_error_set(&note,
                     "the view has %llu pictures, and only the first is rendered; --page chooses another",
                     (unsigned long long)self->pages);
    warn(self, note.message);
    return VT_OK;
}

static vt_status render(job *self, vt_error *error) {
    if (self->request.rendering == VT_RENDER_FOLDER) {
        vt_job quiet;
        vt_job_begin(&quiet, NULL);
        return vt_target_close(&self->folder, &quiet, take_view(self, error), error);
    }
    vt_status status = vt_draft_open(&self->draft, self->output, error);
    return status == VT_OK ? vt_draft_close(&self->draft, take_view(self, error), error) : status;
}

vt_status vt_view_file(const char *input, const char *output, const vt_view_options *options,
                       vt_uvc_outcome *outcome, vt_error *error) {
    job self = {.input = input,
                .output = output,
                .folder = VT_NO_TARGET,
                .options = options ? options : &(vt_view_options){0}};
    if (outcome) *outcome = self.result.outcome;
    self.request = (vt_view_request){.name = input,
                                     .max_steps = self.options->max_steps,
                                     .max_memory = self.options->max_memory,
                                     .max_output = self.options->max_output,
                                     .rendering = choose_rendering(output)};
    if (self.options->page && self.request.rendering != VT_RENDER_PNG &&
        self.request.rendering != VT_RENDER_PAM)
        return VT_FAIL(error, VT_REFUSED, "%s: a page can be chosen for .png and .pam alone", output);
    self.request.input = open(input, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not make it wait */
    if (self.request.input < 0) return VT_FAIL_ERRNO(error, input);
    vt_status status = check_paths(&self, error);
    if (status == VT_OK) status = load_decoder(&self, error);
    if (status == VT_OK) status = render(&self, error);
    if (outcome) *outcome = self.result.outcome;
    if (self.decoder) vt_uvc_free(self.decoder);
    close(self.request.input);
    return status;
}
