/* The host behind a recording, and the comparison of two. */
#include "recording.h"

#include "uvc/engine.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const run_setting *setting;
    recording *run;
    vt_uvc_options options;
    size_t received;
} script;

static vt_status send(void *context, const vt_uvc_message *message, vt_error *error) {
    script *self = context;
    vt_buffer *messages = &self->run->messages;
    size_t size = ((size_t)message->bits + 7) / 8;
    vt_buffer_printf(messages, "%" PRIu32 " %" PRIu32 " ", message->type, message->bits);
    uint8_t *text = vt_buffer_extend(messages, 2 * size + 1);
    if (!text) return VT_FAIL_MEMORY(error);
    for (size_t i = 0; i < 2 * size; i++)
        text[i] = (uint8_t) "0123456789abcdef"[vt_bits_get(message->body, 4 * i, 4)];
    text[2 * size] = '\n';
    self->options.max_steps += self->setting->steps_per_message;
    return VT_OK;
}

static vt_status receive(void *context, vt_uvc_message *message, vt_error *error) {
    script *self = context;
    if (self->received == self->setting->input_count) return VT_FAIL(error, VT_FAILED, VT_UVC_NO_INPUT);
    *message = self->setting->input[self->received++];
    vt_buffer_puts(&self->run->messages, "in\n");
    self->options.max_steps += self->setting->steps_per_message;
    return VT_OK;
}

static void keep_line(void *context, const char *line) {
    vt_buffer_printf(context, "%s\n", line);
}

recording record_run(const vt_uvc_program *program, const run_setting *setting) {
    recording run = {0};
    script self = {.setting = setting,
                   .run = &run,
                   .options = {.max_steps = setting->max_steps,
                               .max_memory = setting->max_memory,
                               .trace = setting->traced ? keep_line : NULL,
                               .trace_context = &run.trace}};
    run.status =
        vt_uvc_run(program, &(vt_uvc_host){&self, send, receive}, &self.options, &run.outcome, &run.error);
    if (run.status == VT_OK) run.error.message[0] = '\0';
    return run;
}

recording record_module(vt_bytes module, vt_uvc_engine engine, const run_setting *setting) {
    recording run = {0};
    vt_uvc_program *program = NULL;
    run.status = vt_uvc_load(module, engine, &program, &run.error);
    if (run.status == VT_OK) run = record_run(program, setting);
    vt_uvc_free(program);
    return run;
}

static void describe(const recording *run, size_t line_start) {
    const char *line = vt_buffer_text(&run->messages) + line_start;
    size_t size = strcspn(line, "\n");
    fprintf(stderr, "  %s: status %d after %" PRIu64 " steps, \"%s\"; message \"%.*s\"\n",
            vt_uvc_engine_name(run->outcome.engine), (int)run->status, run->outcome.steps, run->error.message,
            size < 200 ? (int)size : 200, line);
}

bool recordings_agree(const recording *a, const recording *b) {
    const char *x = vt_buffer_text(&a->messages), *y = vt_buffer_text(&b->messages);
    if (a->status == b->status && a->outcome.steps == b->outcome.steps &&
        strcmp(a->error.message, b->error.message) == 0 && strcmp(x, y) == 0)
        return true;
    size_t same = 0, line_start = 0;
    for (size_t i = 0; x[i] && x[i] == y[i]; i++)
        if (x[i] == '\n') {
            same++;
            line_start = i + 1;
        }
    fprintf(stderr, "two runs differ after %zu equal messages:\n", same);
    describe(a, line_start);
    describe(b, line_start);
    return false;
}

void recording_free(recording *run) {
    vt_buffer_free(&run->messages);
    vt_buffer_free(&run->trace);
}
