/* Gives the machine a host whose every callback is a question to the one that attends the emulator. */
#include "emulators/emulator.h"

#include <uvc.h>

bool is_attended;

vt_cursor ask(emulator_question type, vt_buffer *question) {
    static vt_buffer answer;
    if (question->failed) give_up_without_memory();
    uvc_send(type, question->data, question->size);
    vt_buffer_truncate(question, 0);
    size_t size = (size_t)uvc_receive_number();
    if (size > answer.size && !vt_buffer_extend(&answer, size - answer.size)) give_up_without_memory();
    if (size) uvc_receive(answer.data, size);
    return (vt_cursor){.bytes = {answer.data, size}};
}

static vt_buffer question;

/* ---- Input, output and time ---- */

static vt_status read_from(emulator_question source, uint64_t offset, uint8_t *buffer, size_t capacity,
                           size_t *got, vt_error *error) {
    vt_put_field(&question, offset, 8);
    vt_put_field(&question, capacity, 4);
    vt_cursor answer = ask(source, &question);
    vt_status status = take_outcome(&answer, error);
    vt_bytes bytes = take_rest(&answer);
    *got = bytes.size < capacity ? bytes.size : capacity;
    if (*got) memcpy(buffer, bytes.data, *got);
    return status;
}

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    (void)context;
    return read_from(ASK_READ, offset, buffer, capacity, got, error);
}

static vt_status read_serial(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                             vt_error *error) {
    (void)context;
    return read_from(ASK_SERIAL, offset, buffer, capacity, got, error);
}

static vt_status read_size(void *context, uint64_t *size, vt_error *error) {
    (void)context;
    vt_cursor answer = ask(ASK_SIZE, &question);
    vt_status status = take_outcome(&answer, error);
    *size = vt_take_field(&answer, 8);
    return status;
}

static vt_status write_bytes(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    (void)context;
    vt_put_field(&question, stream, 1);
    vt_buffer_append(&question, bytes.data, bytes.size);
    vt_cursor answer = ask(ASK_WRITE, &question);
    return answer.bytes.size ? take_outcome(&answer, error) : VT_OK;
}

static uint64_t ask_number(emulator_question type, uint64_t number) {
    vt_put_field(&question, number, 8);
    vt_cursor answer = ask(type, &question);
    return vt_take_field(&answer, 8);
}

static uint64_t wait_until(void *context, uint64_t milliseconds) {
    (void)context;
    return ask_number(ASK_CLOCK, milliseconds);
}

static bool would_wait(void *context, uint64_t offset) {
    (void)context;
    return ask_number(ASK_WOULD_WAIT, offset);
}

vt_host asking_host(unsigned parts) {
    return (vt_host){
        .read = read_input,
        .size = parts & START_SIZE ? read_size : NULL,
        .write = write_bytes,
        .typed = parts & START_TYPED,
        .read_serial = parts & START_SERIAL ? read_serial : NULL,
        .clock = parts & START_CLOCK ? wait_until : NULL,
        .would_wait = parts & START_WOULD_WAIT ? would_wait : NULL,
    };
}

/* ---- Files ---- */

static bool read_file(void *context, const char *path, vt_buffer *contents) {
    (void)context;
    put_text(&question, path);
    vt_cursor answer = ask(ASK_FILE, &question);
    bool is_found = vt_take_field(&answer, 1);
    append_rest(&answer, contents);
    return is_found;
}

static void list_folder(void *context, const char *folder, void (*visit)(void *visitor, const char *name),
                        void *visitor) {
    (void)context;
    put_text(&question, folder);
    vt_cursor answer = ask(ASK_FOLDER, &question);
    vt_buffer names = {0}; /* a copy, since the visitor may ask too */
    append_rest(&answer, &names);
    vt_cursor in = {.bytes = vt_buffer_bytes(&names)};
    for (const char *name; (name = take_text(&in));) visit(visitor, name);
    vt_buffer_free(&names);
}

static vt_file_finding read_in_folder(void *context, const char *folder, const char *name, size_t most,
                                      vt_buffer *contents) {
    (void)context;
    put_text(&question, folder);
    put_text(&question, name);
    vt_put_field(&question, most, 4);
    vt_cursor answer = ask(ASK_FILE_IN_FOLDER, &question);
    vt_file_finding finding = (vt_file_finding)vt_take_field(&answer, 1);
    append_rest(&answer, contents);
    return finding;
}

void ask_for_files(vt_program_options *options) {
    options->read_file = read_file;
    options->list_folder = list_folder;
    options->read_in_folder = read_in_folder;
}
