/* Runs a decoder and passes each message on as it comes: to the digest, to the kind of view that it belongs
 * to, and to XML. Then gives the verdict. */
#include "archive/view.h"

#include "archive/kind.h"
#include "archive/view_xml.h"
#include "archive/wording.h"
#include "base/file.h"
#include "uvc/message.h"

#include <vitrine/uvc_streams.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct {
    const vt_view_request *request;
    vt_view_result *result;
    uint64_t input_size;
    vt_uvc_options options;
    vt_budget budget;
    vt_remarks remarks, rendering_remarks;
    vt_hasher hasher;
    vt_viewing viewing;
    void *state; /* of result->kind */
    vt_xml_view xml;
    vt_error own_error;
    bool is_unrenderable, has_printed;
} taking;

static void grant_steps(taking *self) {
    if (!self->request->max_steps) self->options.max_steps = self->budget.steps;
}

/* The engine adds a place in the decoder to a callback's error, which helps only if the decoder is at fault.
 */
static vt_status keep_own_error(taking *self, vt_status status, const vt_error *error) {
    if (status != VT_OK && status != VT_FAILED) self->own_error = *error;
    return status;
}

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    taking *self = context;
    if (!vt_read_at(self->request->input, offset, buffer, capacity, got))
        return keep_own_error(self, VT_FAIL_ERRNO(error, "cannot read the file"), error);
    vt_status status = vt_budget_read(&self->budget, *got, capacity, error);
    grant_steps(self);
    return keep_own_error(self, status, error);
}

static vt_status tell_size(void *context, uint64_t *size, vt_error *error) {
    (void)error;
    taking *self = context;
    *size = self->input_size;
    vt_budget_earn_progress(&self->budget);
    grant_steps(self);
    return VT_OK;
}

static vt_status take_stream(void *context, uint32_t stream, vt_bytes bytes, vt_error *error) {
    taking *self = context;
    self->has_printed |= stream != VT_UVC_STDERR;
    vt_status status = stream == VT_UVC_STDERR ? vt_remarks_add(&self->remarks, bytes, error) : VT_OK;
    if (status == VT_OK) status = vt_budget_send(&self->budget, bytes.size, error);
    return keep_own_error(self, status, error);
}

static void add_to_digest(taking *self, const vt_uvc_message *message) {
    uint8_t head[8];
    vt_put_number(head, message->type);
    vt_put_number(head + 4, message->bits);
    vt_hasher_add(&self->hasher, (vt_bytes){head, sizeof head});
    vt_hasher_add(&self->hasher, vt_message_body(message));
}

static vt_status begin_kind(taking *self, const vt_view_kind *kind, vt_error *error) {
    const vt_format *check = self->request->check;
    if (check && check->kind != kind)
        return VT_FAIL(error, VT_FAILED, "its first message does not begin the view '%s'", check->kind->name);
    if (!(self->state = calloc(1, kind->state_size))) return VT_FAIL_MEMORY(error);
    self->result->kind = kind;
    self->viewing = (vt_viewing){self->request, check ? check->reference : NULL, &self->budget,
                                 &self->remarks, &self->rendering_remarks};
    kind->begin(self->state, &self->viewing);
    return VT_OK;
}

static vt_status refuse_rendering(const vt_view_kind *kind, vt_error *error) {
    if (kind->renderings[0] == VT_RENDER_FOLDER)
        return VT_FAIL(error, VT_REFUSED, "it is %s, which is rendered as a folder or as .xml", kind->noun);
    if (!kind->renderings[0])
        return VT_FAIL(error, VT_REFUSED, "it is %s, which is rendered as .xml", kind->noun);
    return VT_FAIL(error, VT_REFUSED, "it is %s, which is rendered as .%s%s%s or .xml", kind->noun,
                   vt_rendering_name(kind->renderings[0]), kind->renderings[1] ? ", ." : "",
                   kind->renderings[1] ? vt_rendering_name(kind->renderings[1]) : "");
}

static bool takes_any_messages(const vt_view_request *request) {
    return !request->check && (request->any_messages || request->rendering == VT_RENDER_XML);
}

static vt_status take_first(taking *self, const vt_uvc_message *message, vt_error *error) {
    const vt_view_kind *kind = vt_kind_named(message);
    vt_rendering rendering = self->request->rendering;
    if (!kind && takes_any_messages(self->request)) return VT_OK;
    if (!kind)
        return VT_FAIL(error, VT_FAILED,
                       "its first message does not begin a view such as '%s'; .xml shows any messages",
                       vt_picture_kind.name);
    self->is_unrenderable = rendering && rendering != VT_RENDER_XML && rendering != kind->renderings[0] &&
                            rendering != kind->renderings[1];
    if (self->is_unrenderable) return refuse_rendering(kind, error);
    return begin_kind(self, kind, error);
}

static vt_status take_next(taking *self, const vt_uvc_message *message, vt_error *error) {
    const vt_view_kind *kind = self->result->kind;
    vt_bytes body = vt_message_body(message);
    if (!kind) {
        vt_budget_earn(&self->budget, body.size);
        return VT_OK;
    }
    if (message->bits % 8 == 0) return kind->take(self->state, message->type, body, error);
    return vt_refuse_malformed(kind, message->type, error);
}

static vt_status pass_on(taking *self, const vt_uvc_message *message, vt_error *error) {
    vt_status status = vt_budget_send(&self->budget, vt_message_body(message).size, error);
    if (status == VT_OK) status = (self->result->messages++ ? take_next : take_first)(self, message, error);
    if (status != VT_OK) return status;
    grant_steps(self);
    add_to_digest(self, message);
    const vt_view_output *output = &self->request->output;
    if (output->witness) output->witness(output->context, self->result->kind, message);
    if (self->request->rendering != VT_RENDER_XML) return VT_OK;
    return vt_xml_view_add(&self->xml, self->result->kind, message, error);
}

static vt_status take_message(void *context, const vt_uvc_message *message, vt_error *error) {
    taking *self = context;
    return keep_own_error(self, pass_on(self, message, error), error);
}

/* Callbacks report a failure to read or write as VT_REFUSED, which an engine never does. */
static vt_view_verdict verdict_of(vt_status status, vt_error *cause) {
    if (status == VT_FAILED) vt_error_prefix(cause, "the decoder failed");
    return status == VT_FAILED ? VT_VIEW_BROKEN : status == VT_LIMIT ? VT_VIEW_LIMIT : VT_VIEW_IO;
}

static vt_view_verdict judge_damage(taking *self, vt_error *cause) {
    const vt_format *check = self->request->check;
    if (!check || !check->reference) return VT_VIEW_DAMAGED;
    if (!self->state && begin_kind(self, check->kind, cause) != VT_OK) return VT_VIEW_LIMIT;
    vt_opinion opinion = {0};
    if (!check->kind->library_accepts(self->state, &opinion)) return VT_VIEW_DAMAGED;
    if (opinion.overlooks_damage) {
        vt_error_set(cause, "%s; %s does not notice", self->remarks.last.message, opinion.library);
        return VT_VIEW_DAMAGED;
    }
    vt_error_prefix(cause, "%s reads the file, but the decoder finds it damaged", opinion.library);
    return VT_VIEW_DISAGREES;
}

static vt_view_verdict judge_refusal(taking *self, int exit_status, vt_error *cause) {
    *cause = self->remarks.last;
    if (!*cause->message) vt_error_set(cause, "the decoder gave no cause");
    if (exit_status == EXIT_UNSUPPORTED) return VT_VIEW_UNSUPPORTED;
    if (exit_status == EXIT_LIMIT) return VT_VIEW_LIMIT;
    if (exit_status == EXIT_DAMAGED) return judge_damage(self, cause);
    vt_error_prefix(cause, "the decoder ended with the status %d", exit_status);
    return VT_VIEW_BROKEN;
}

/* The library settles a doubt of the decoder's: the file is damaged unless both read it alike, with no
 * warning. */
static vt_view_verdict judge_check(taking *self, vt_view_result *result) {
    if (!self->viewing.reference) {
        vt_error_set(&result->cause, "%s has no reference library", self->request->check->name);
        return VT_VIEW_MADE;
    }
    vt_opinion opinion = {0};
    vt_status status = result->kind->judge(self->state, &opinion, &result->cause);
    if (*self->remarks.doubt.message && (status == VT_FAILED || opinion.has_doubts)) {
        result->cause = self->remarks.doubt;
        return VT_VIEW_DAMAGED;
    }
    if (status == VT_OK) {
        snprintf(result->checked_against, sizeof result->checked_against, "%s", opinion.library);
        result->is_close = opinion.is_close;
    }
    return status == VT_FAILED ? VT_VIEW_DISAGREES : VT_VIEW_MADE;
}

static vt_status end_view(taking *self, vt_view_result *result) {
    if (result->kind)
        return result->kind->end(self->state, result->contents, sizeof result->contents, &result->cause);
    if (!result->messages && self->has_printed)
        return VT_FAIL(
            &result->cause, VT_FAILED,
            "it only wrote to standard output, which is no part of a view; send messages with uvc_send");
    if (!result->messages && self->request->rendering != VT_RENDER_XML)
        return VT_FAIL(&result->cause, VT_FAILED, "it stopped without sending a view");
    snprintf(result->contents, sizeof result->contents, "%" PRIu64 " message%s", result->messages,
             vt_plural(result->messages));
    return VT_OK;
}

static vt_view_verdict judge_view(taking *self, vt_view_result *result) {
    vt_status status = end_view(self, result);
    if (status == VT_OK && self->request->rendering == VT_RENDER_XML)
        status = vt_xml_view_end(&self->xml, &result->cause);
    if (status != VT_OK) return verdict_of(status, &result->cause);
    result->warning = self->remarks.warnings;
    result->rendering_warning = self->rendering_remarks.warnings;
    return self->request->check ? judge_check(self, result) : VT_VIEW_MADE;
}

static vt_view_verdict run(taking *self, vt_view_result *result) {
    const vt_view_output *output = &self->request->output;
    vt_uvc_streams streams = {self, read_input, tell_size, take_stream, .other = {self, take_message, NULL}};
    vt_status status = VT_OK;
    int exit_status = 0;
    grant_steps(self);
    if (self->request->rendering == VT_RENDER_XML)
        status = output->open_file(output->context, 1, &self->xml.output.descriptor, &result->cause);
    if (status == VT_OK)
        status = vt_uvc_run_streams(self->request->decoder, &streams, &self->options, &result->outcome,
                                    &exit_status, &result->cause);
    if (*self->own_error.message) result->cause = self->own_error;
    if (self->is_unrenderable) return VT_VIEW_OTHER_KIND;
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
    taking self = {
        .request = request,
        .result = result,
        .input_size = (uint64_t)info.st_size,
        .options = {.max_steps = request->max_steps, .max_memory = request->max_memory},
        .budget = vt_budget_start((uint64_t)info.st_size, request->max_output),
    };
    if (!request->max_memory) self.options.max_memory = vt_budget_memory(&self.budget);
    if (!vt_hasher_begin(&self.hasher, "sha256")) {
        result->verdict = verdict_of(VT_FAIL_MEMORY(&result->cause), &result->cause);
        return;
    }
    result->verdict = run(&self, result);
    vt_digest digest = vt_hasher_end(&self.hasher);
    if (result->verdict == VT_VIEW_MADE) result->digest = digest;
    if (self.state) result->kind->free(self.state);
    free(self.state);
    vt_buffer_free(&self.xml.output.pending);
}
