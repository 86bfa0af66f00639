/* Runs a decoder and passes each message on as it comes: to the digest, the reader of the view, the check
 * against a reference library and the renderer. Nothing here holds more than one row of the picture. */
#include "archive/view.h"

#include "archive/picture/check.h"
#include "archive/picture/reader.h"
#include "archive/picture/render.h"
#include "archive/view_budget.h"
#include "archive/view_remarks.h"
#include "base/file.h"

#include <vitrine/uvc_streams.h>

#include <stdio.h>
#include <sys/stat.h>

typedef struct {
    const vt_view_request *request;
    uint64_t input_size;
    vt_uvc_options options;
    vt_budget budget;
    vt_remarks remarks;
    vt_hasher hasher;
    vt_picture_reader reader;
    bool is_foreign; /* its messages are no picture's, which only XML can show */
    vt_picture_check check;
    vt_renderer renderer;
    vt_error own_error;
} viewing;

static void grant_steps(viewing *self) {
    if (!self->request->max_steps) self->options.max_steps = self->budget.steps;
}

/* The engine adds a place in the decoder to a callback's error, which helps only if the decoder is at fault.
 */
static vt_status keep_own_error(viewing *self, vt_status status, const vt_error *error) {
    if (status != VT_OK && status != VT_FAILED) self->own_error = *error;
    return status;
}

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    viewing *self = context;
    if (!vt_read_at(self->request->input, offset, buffer, capacity, got))
        return keep_own_error(self, VT_FAIL_ERRNO(error, "cannot read the file"), error);
    vt_status status = vt_budget_read(&self->budget, *got, capacity, error);
    grant_steps(self);
    return keep_own_error(self, status, error);
}

static vt_status tell_size(void *context, uint64_t *size, vt_error *error) {
    (void)error;
    viewing *self = context;
    *size = self->input_size;
    vt_budget_earn_progress(&self->budget);
    grant_steps(self);
    return VT_OK;
}

static vt_status take_stream(void *context, uint32_t stream, vt_bytes bytes, vt_error *error) {
    viewing *self = context;
    vt_status status = stream == VT_UVC_STDERR ? vt_remarks_add(&self->remarks, bytes, error) : VT_OK;
    if (status == VT_OK) status = vt_budget_send(&self->budget, bytes.size, error);
    return keep_own_error(self, status, error);
}

static void add_to_digest(viewing *self, const vt_uvc_message *message) {
    uint8_t head[8];
    vt_put_number(head, message->type);
    vt_put_number(head + 4, message->bits);
    vt_hasher_add(&self->hasher, (vt_bytes){head, sizeof head});
    vt_hasher_add(&self->hasher, vt_message_body(message));
}

/* The check and the rendering as PNG or PAM take the first picture alone. */
static vt_status take_row(viewing *self, vt_bytes row, vt_error *error) {
    const vt_picture_reader *reader = &self->reader;
    vt_budget_earn_row(&self->budget, row.size);
    if (reader->pictures > 1) return VT_OK;
    if (self->request->check) vt_picture_check_row(&self->check, &reader->picture, row);
    return vt_render_row(&self->renderer, &reader->picture, row, error);
}

static vt_status take_picture_message(viewing *self, const vt_uvc_message *message, vt_error *error) {
    vt_status status = vt_picture_read(&self->reader, message, error);
    if (status != VT_OK) return status;
    if (message->type == TAG_ROW) status = take_row(self, vt_message_body(message), error);
    if (message->type == TAG_ALPHA) {
        if (self->reader.pictures == 1) vt_budget_note_header(&self->budget, &self->reader.picture);
        status = vt_budget_admit(&self->budget, &self->reader.picture, error);
    }
    grant_steps(self);
    return status;
}

static vt_status pass_on(viewing *self, const vt_uvc_message *message, vt_error *error) {
    if (self->is_foreign && !self->renderer.started && vt_begins_picture_view(message))
        self->is_foreign = false;
    vt_status status = vt_budget_send(&self->budget, vt_message_body(message).size, error);
    if (status == VT_OK && !self->is_foreign) status = take_picture_message(self, message, error);
    if (status != VT_OK) return status;
    add_to_digest(self, message);
    if (self->request->rendering != VT_RENDER_XML) return VT_OK;
    return vt_render_xml(&self->renderer, self->is_foreign ? NULL : &self->reader, message, error);
}

static vt_status take_message(void *context, const vt_uvc_message *message, vt_error *error) {
    viewing *self = context;
    return keep_own_error(self, pass_on(self, message, error), error);
}

/* Callbacks report a failure to read or write as VT_REFUSED, which an engine never does. */
static vt_view_verdict verdict_of(vt_status status, vt_error *cause) {
    if (status == VT_FAILED) vt_error_prefix(cause, "the decoder failed");
    return status == VT_FAILED ? VT_VIEW_BROKEN : status == VT_LIMIT ? VT_VIEW_LIMIT : VT_VIEW_IO;
}

static vt_view_verdict judge_refusal(viewing *self, int exit_status, vt_error *cause) {
    *cause = self->remarks.last;
    if (!*cause->message) vt_error_set(cause, "the decoder gave no cause");
    if (exit_status == EXIT_UNSUPPORTED) return VT_VIEW_UNSUPPORTED;
    if (exit_status == EXIT_LIMIT) return VT_VIEW_LIMIT;
    if (exit_status != EXIT_DAMAGED) {
        vt_error_prefix(cause, "the decoder ended with the status %d", exit_status);
        return VT_VIEW_BROKEN;
    }
    if (!self->request->check || !vt_picture_check_accepts(&self->check, &self->budget))
        return VT_VIEW_DAMAGED;
    if (self->check.library->overlooks_damage && self->reader.pictures) {
        vt_error_set(cause, "%s; %s does not notice", self->remarks.last.message, self->check.name);
        return VT_VIEW_DAMAGED;
    }
    vt_error_prefix(cause, "%s reads the file, but the decoder finds it damaged", self->check.name);
    return VT_VIEW_DISAGREES;
}

/* The library settles a doubt of the decoder's: the file is damaged unless both read it alike, with no
 * warning. */
static vt_view_verdict judge_check(viewing *self, vt_view_result *result) {
    vt_status status = vt_picture_check_end(&self->check, &self->reader, &result->cause);
    if (*self->remarks.doubt.message && (status == VT_FAILED || self->check.reference.has_doubts)) {
        result->cause = self->remarks.doubt;
        return VT_VIEW_DAMAGED;
    }
    if (status == VT_OK)
        snprintf(result->checked_against, sizeof result->checked_against, "%s", self->check.name);
    return status == VT_FAILED ? VT_VIEW_DISAGREES : VT_VIEW_MADE;
}

static vt_view_verdict judge_view(viewing *self, vt_view_result *result) {
    vt_status status = self->is_foreign ? VT_OK : vt_picture_read_end(&self->reader, &result->cause);
    if (status == VT_OK) status = vt_render_end(&self->renderer, &result->cause);
    if (status != VT_OK) return verdict_of(status, &result->cause);
    vt_rendering rendering = self->request->rendering;
    if (self->reader.pictures > 1 && (rendering == VT_RENDER_PNG || rendering == VT_RENDER_PAM))
        vt_remarks_warn(&self->remarks, "the view has several pictures, and only the first is rendered");
    result->warning = self->remarks.warnings;
    return self->request->check ? judge_check(self, result) : VT_VIEW_MADE;
}

static vt_view_verdict run(viewing *self, vt_view_result *result) {
    vt_uvc_streams streams = {self, read_input, tell_size, take_stream, .other = {self, take_message, NULL}};
    int exit_status = 0;
    grant_steps(self);
    vt_status status = vt_uvc_run_streams(self->request->decoder, &streams, &self->options, &result->outcome,
                                          &exit_status, &result->cause);
    if (*self->own_error.message) result->cause = self->own_error;
    if (status != VT_OK) return verdict_of(status, &result->cause);
    vt_remarks_end_line(&self->remarks);
    return exit_status ? judge_refusal(self, exit_status, &result->cause) : judge_view(self, result);
}

void vt_view_take(const vt_view_request *request, vt_view_result *result) {
    *result = (vt_view_result){.verdict = VT_VIEW_IO};
    struct stat info;
    if (fstat(request->input, &info) != 0) {
        vt_error_errno(&result->cause, "cannot read the file");
        return;
    }
    viewing self = {
        .request = request,
        .input_size = (uint64_t)info.st_size,
        .options = {.max_steps = request->max_steps, .max_memory = request->max_memory},
        .budget = vt_budget_start((uint64_t)info.st_size),
        .is_foreign = request->rendering == VT_RENDER_XML && !request->check,
        .renderer = {.rendering = request->rendering, .output = {.descriptor = request->output}},
    };
    if (!request->max_memory) self.options.max_memory = vt_budget_memory(&self.budget);
    if (!vt_hasher_begin(&self.hasher, "sha256")) {
        result->verdict = verdict_of(VT_FAIL_MEMORY(&result->cause), &result->cause);
        return;
    }
    if (request->check) vt_picture_check_start(&self.check, request->check->reference, request->input);
    result->verdict = run(&self, result);
    vt_digest digest = vt_hasher_end(&self.hasher);
    if (result->verdict == VT_VIEW_MADE) result->digest = digest;
    vt_picture_check_free(&self.check);
    vt_renderer_free(&self.renderer);
    vt_picture_free(&self.reader.picture);
}
