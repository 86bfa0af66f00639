/* Passes control to and fro between a machine's user and its emulator's thread. */
#include "archive/program/attendant.h"

#include "archive/kind.h"
#include "emulators/trial.h"
#include "uvc/message.h"

#include <vitrine/uvc_streams.h>

static void await(sem_t *turn) {
    while (sem_wait(turn) != 0) continue; /* a signal has come between */
}

/* ---- On the emulator's thread ---- */

static vt_status read_word(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                           vt_error *error) {
    (void)context, (void)error;
    *got = vt_trial_copy(vt_text_bytes(EMULATOR_ATTENDED), offset, buffer, capacity);
    return VT_OK;
}

static vt_status size_of_word(void *context, uint64_t *size, vt_error *error) {
    (void)context, (void)error;
    *size = strlen(EMULATOR_ATTENDED);
    return VT_OK;
}

static vt_status keep_words(void *context, uint32_t stream, vt_bytes bytes, vt_error *error) {
    (void)stream, (void)error;
    vt_buffer_append(&((vt_attendant *)context)->last_words, bytes.data, bytes.size);
    return VT_OK;
}

static vt_status take_question(void *context, const vt_uvc_message *message, vt_error *error) {
    vt_attendant *self = context;
    vt_cursor question = {.bytes = vt_message_body(message)};
    vt_buffer_truncate(&self->answer, 0);
    self->has_told_size = false;
    if (message->type == ASK_ORDER) {
        self->report = question.bytes;
        sem_post(&self->has_report);
        await(&self->has_order);
    } else {
        vt_attendant_answer(self->machine, (emulator_question)message->type, &question, &self->answer);
    }
    if (self->is_dismissed) return VT_FAIL(error, VT_REFUSED, "it is no longer needed");
    return self->answer.failed || self->answer.size > UINT32_MAX / 8
               ? VT_FAIL(error, VT_LIMIT, "the program's files are too large to be passed to it")
               : VT_OK;
}

static vt_status give_answer(void *context, vt_uvc_message *message, vt_error *error) {
    (void)error;
    vt_attendant *self = context;
    uint32_t size = (uint32_t)self->answer.size;
    vt_put_number(self->size, size);
    *message = self->has_told_size ? (vt_uvc_message){0, 8 * size, self->answer.data}
                                   : (vt_uvc_message){0, 8 * sizeof self->size, self->size};
    self->has_told_size = true;
    return VT_OK;
}

static void *run_emulator(void *context) {
    vt_attendant *self = context;
    vt_uvc_streams streams = {self, read_word, size_of_word, keep_words,
                              .other = {self, take_question, give_answer}};
    vt_uvc_options options = {.max_memory = self->machine->options.max_memory};
    int exit_status = 0;
    self->status = vt_uvc_run_streams(self->module, &streams, &options, NULL, &exit_status, &self->error);
    const char *words = vt_buffer_text(&self->last_words);
    if (self->status == VT_OK)
        self->status = VT_FAIL(&self->error, exit_status == VT_LIMIT ? VT_LIMIT : VT_FAILED, "%.*s",
                               (int)strcspn(words, "\n"), words);
    vt_error_prefix(&self->error, "its emulator has stopped on the UVC");
    self->has_ended = true;
    sem_post(&self->has_report);
    return NULL;
}

/* ---- On the user's thread ---- */

vt_status vt_attendant_start(vt_attendant *self, const vt_uvc_program *module, const vt_machine *machine,
                             vt_error *error) {
    *self = (vt_attendant){.module = module, .machine = machine};
    sem_init(&self->has_order, 0, 0);
    sem_init(&self->has_report, 0, 0);
    self->is_started = pthread_create(&self->thread, NULL, run_emulator, self) == 0;
    if (!self->is_started) return VT_FAIL(error, VT_LIMIT, "this computer has no thread left for the UVC");
    await(&self->has_report);
    return VT_OK;
}

vt_status vt_attendant_order(vt_attendant *self, vt_bytes order, vt_cursor *result, vt_error *error) {
    if (!self->has_ended) {
        vt_buffer_append(&self->answer, order.data, order.size);
        sem_post(&self->has_order);
        await(&self->has_report);
    }
    if (self->has_ended) return VT_FAIL(error, self->status, "%s", self->error.message);
    *result = (vt_cursor){.bytes = self->report};
    return take_outcome(result, error);
}

void vt_attendant_end(vt_attendant *self) {
    self->is_dismissed = true;
    sem_post(&self->has_order);
    if (self->is_started) pthread_join(self->thread, NULL);
    sem_destroy(&self->has_order);
    sem_destroy(&self->has_report);
    vt_buffer_free(&self->answer);
    vt_buffer_free(&self->last_words);
}
