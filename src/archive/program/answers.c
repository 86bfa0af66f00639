/* Answers an attended emulator's questions from the callbacks that a direct run would have called. */
#include "archive/program/attendant.h"

#include "alvis/compiler/transfer.h"
#include "alvis/signing/key_files.h"
#include "base/numbers.h"

/* ---- Input, output and time ---- */

static void answer_read(const vt_host *host, bool is_serial, vt_cursor *question, vt_buffer *answer) {
    uint8_t bytes[1 << 16];
    uint64_t offset = vt_take_field(question, 8);
    size_t capacity = (size_t)vt_least(vt_take_field(question, 4), sizeof bytes), got = 0;
    vt_error error;
    vt_status status =
        (is_serial ? host->read_serial : host->read)(host->context, offset, bytes, capacity, &got, &error);
    put_outcome(answer, status, &error);
    if (status == VT_OK) vt_buffer_append(answer, bytes, got);
}

static void answer_size(const vt_host *host, vt_buffer *answer) {
    uint64_t size = 0;
    vt_error error;
    put_outcome(answer, host->size(host->context, &size, &error), &error);
    vt_put_field(answer, size, 8);
}

static void answer_write(const vt_host *host, vt_cursor *question, vt_buffer *answer) {
    vt_stream stream = (vt_stream)vt_take_field(question, 1);
    vt_error error;
    error.message[0] = 0;
    vt_status status = host->write(host->context, stream, take_rest(question), &error);
    if (status != VT_OK) put_outcome(answer, status, &error);
}

/* ---- Files ---- */

static void put_finding(vt_buffer *answer, unsigned finding, vt_buffer *contents) {
    vt_put_field(answer, finding, 1);
    vt_buffer_append(answer, contents->data, contents->size);
    answer->failed |= contents->failed;
    vt_buffer_free(contents);
}

static void answer_file(const vt_program *program, vt_cursor *question, vt_buffer *answer) {
    vt_buffer contents = {0};
    bool is_found =
        program->read_file && program->read_file(program->read_context, take_text(question), &contents);
    put_finding(answer, is_found, &contents);
}

static void put_name(void *answer, const char *name) {
    put_text(answer, name);
}

static void answer_file_in_folder(const vt_program *program, vt_cursor *question, vt_buffer *answer) {
    const char *folder = take_text(question), *name = take_text(question);
    size_t most = (size_t)vt_take_field(question, 4);
    vt_buffer contents = {0};
    vt_file_finding finding = program->read_in_folder ? program->read_in_folder(program->read_context, folder,
                                                                                name, most, &contents)
                                                      : VT_FILE_REFUSED;
    put_finding(answer, finding, &contents);
}

/* ---- Alvis ---- */

static void answer_model(vt_cursor *question, vt_buffer *answer) {
    vt_source model = {.name = take_text(question)};
    model.bytes = take_rest(question);
    vt_alvis_compiled compiled;
    vt_status status = vt_alvis_compile(&model, &compiled, &(vt_diagnostics){0});
    put_outcome(answer, status, &(vt_error){""});
    if (status == VT_OK) vt_alvis_compiled_put(answer, &compiled);
    vt_alvis_compiled_free(&compiled);
}

static void answer_key(vt_cursor *question, vt_buffer *answer) {
    uint8_t key[VT_ED25519_KEY_SIZE] = {0};
    vt_error error;
    put_outcome(answer, vt_alvis_read_public_key(take_rest(question), key, &error), &error);
    vt_buffer_append(answer, key, sizeof key);
}

void vt_attendant_answer(const vt_machine *machine, emulator_question type, vt_cursor *question,
                         vt_buffer *answer) {
    const vt_host *host = &machine->host;
    const vt_program *program = machine->program;
    switch (type) {
    case ASK_ORDER: break;
    case ASK_READ:
    case ASK_SERIAL: answer_read(host, type == ASK_SERIAL, question, answer); break;
    case ASK_SIZE: answer_size(host, answer); break;
    case ASK_WRITE: answer_write(host, question, answer); break;
    case ASK_CLOCK: vt_put_field(answer, host->clock(host->context, vt_take_field(question, 8)), 8); break;
    case ASK_WOULD_WAIT:
        vt_put_field(answer, host->would_wait(host->context, vt_take_field(question, 8)), 8);
        break;
    case ASK_FILE: answer_file(program, question, answer); break;
    case ASK_FOLDER:
        if (program->list_folder)
            program->list_folder(program->read_context, take_text(question), put_name, answer);
        break;
    case ASK_FILE_IN_FOLDER: answer_file_in_folder(program, question, answer); break;
    case ASK_ALVIS_XML: answer_model(question, answer); break;
    case ASK_ALVIS_KEY: answer_key(question, answer); break;
    }
}
