/* Runs a job: a program with its input and options in one stream, which takes no more of a host than a
 * decoder does. programs.txt defines it. */
#include "emulators/emulator.h"
#include "emulators/trial.h"

#include "base/amounts.h"
#include "base/arena.h"

#include <stdlib.h>
#include <uvc.h>

#define JOB_MARK "vitrine job"

enum { TAG_SAVED_MACHINE = 101, TAG_SAVED_DISK };

typedef struct {
    VT_ARRAY(vt_source) files;
    VT_ARRAY(vt_setting) settings;
    const char *next_name;
    vt_bytes input;
    vt_machine_options options;
    bool wants_screen, wants_snapshot, wants_disk, wants_dump;
} job;

bool is_job(vt_bytes input) {
    return input.size >= strlen(JOB_MARK) && memcmp(input.data, JOB_MARK, strlen(JOB_MARK)) == 0;
}

/* ---- Reading ---- */

static _Noreturn void refuse(const char *cause, const char *line) {
    vt_error error;
    vt_error_set(&error, "%s: '%.60s'", cause, line);
    give_up(VT_REFUSED, "bad job", error.message);
}

/* With a zero after it. It lasts as long as the module runs. */
static char *copy_of(vt_bytes text) {
    static vt_arena copies;
    char *copy = vt_arena_take(&copies, text.size + 1);
    if (!copy) give_up_without_memory();
    return memcpy(copy, text.data, text.size);
}

static char *take_line(vt_cursor *in) {
    const uint8_t *start = in->bytes.data + in->at, *end = memchr(start, '\n', vt_cursor_left(in));
    char *line = copy_of(vt_take_bytes(in, end ? (size_t)(end - start) + 1 : vt_cursor_left(in)));
    line[strcspn(line, "\r\n")] = 0;
    return line;
}

static bool *flag_named(job *self, const char *key) {
    if (strcmp(key, "screen") == 0) return &self->wants_screen;
    if (strcmp(key, "save") == 0) return &self->wants_snapshot;
    if (strcmp(key, "save-disk") == 0) return &self->wants_disk;
    if (strcmp(key, "dump") == 0) return &self->wants_dump;
    return strcmp(key, "trace") == 0 ? &self->options.trace : NULL;
}

static void set_field(job *self, const char *key, vt_bytes value) {
    if (strcmp(key, "file") == 0) {
        (void)VT_PUSH(self->files, (vt_source){self->next_name ? self->next_name : "program", value});
        self->next_name = NULL;
    } else if (strcmp(key, "input") == 0) {
        self->input = value;
    } else if (strcmp(key, "name") == 0) {
        self->next_name = copy_of(value);
    } else if (strcmp(key, "max-steps") == 0) {
        const char *count = copy_of(value);
        if (!vt_parse_count(count, &self->options.max_steps)) refuse("max-steps takes a number", count);
    } else {
        (void)VT_PUSH(self->settings, (vt_setting){key, copy_of(value)});
    }
}

/* field = KEY | KEY "=" TEXT | KEY " " SIZE, and after the line's end so many bytes */
static void read_field(job *self, vt_cursor *in) {
    char *key = take_line(in), *rest = key + strcspn(key, "= "), mark = *rest, *end = NULL;
    *rest = 0;
    if (mark == '=') {
        set_field(self, key, vt_text_bytes(rest + 1));
    } else if (mark) {
        unsigned long long size = strtoull(rest + 1, &end, 10);
        if (end == rest + 1 || *end) refuse("a size in decimal digits must follow", key);
        if (size > vt_cursor_left(in)) refuse("the job ends within the bytes of", key);
        set_field(self, key, vt_take_bytes(in, size));
    } else if (flag_named(self, key)) {
        *flag_named(self, key) = true;
    } else if (*key) {
        (void)VT_PUSH(self->settings, (vt_setting){key, NULL});
    }
}

static void read_job(job *self, vt_bytes input) {
    vt_cursor in = {.bytes = input};
    const char *first = take_line(&in);
    if (strcmp(first, JOB_MARK " 1") != 0) refuse("the first line must be '" JOB_MARK " 1'", first);
    while (vt_cursor_left(&in)) read_field(self, &in);
    if (self->files.failed || self->settings.failed) give_up_without_memory();
}

/* ---- Running ---- */

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    (void)error;
    *got = vt_trial_copy(((const job *)context)->input, offset, buffer, capacity);
    return VT_OK;
}

static vt_status write_bytes(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    (void)context, (void)error;
    if (stream != VT_STREAM_PROMPT && stream != VT_STREAM_SERIAL)
        uvc_send(stream == VT_STREAM_OUTPUT ? UVC_STDOUT : UVC_STDERR, bytes.data, bytes.size);
    return VT_OK;
}

static void send(void *context, uint32_t type, vt_bytes body) {
    (void)context;
    uvc_send(type, body.data, body.size);
}

/* Sends the buffer, unless it is empty, and frees it. */
static void send_all(uint32_t type, vt_buffer *body) {
    if (body->failed) give_up_without_memory();
    if (body->size) uvc_send(type, body->data, body->size);
    vt_buffer_free(body);
}

static void insist(vt_status status, const vt_error *error) {
    if (status != VT_OK) give_up((int)status, "refused", *error->message ? error->message : "see above");
}

static void deliver(const job *self, vt_machine *machine, const vt_stop *stop) {
    vt_buffer body = {0};
    vt_error error;
    if (stop->reason != VT_STOP_HALTED && !machine->has_told_end) {
        vt_machine_describe_stop(machine, stop, &body);
        vt_buffer_puts(&body, "\n");
    }
    if (self->wants_dump) vt_machine_dump(machine, &body);
    send_all(UVC_STDERR, &body);
    if (self->wants_screen)
        insist(vt_trial_send_screen(machine, NULL, 0, &(vt_view_sink){NULL, send}, &error), &error);
    if (self->wants_disk) insist(vt_machine_disk(machine, &body, &error), &error);
    send_all(TAG_SAVED_DISK, &body);
    if (self->wants_snapshot) insist(vt_machine_snapshot(machine, &body, &error), &error);
    send_all(TAG_SAVED_MACHINE, &body);
}

int run_job(vt_bytes input) {
    job self = {0};
    read_job(&self, input);
    vt_buffer diagnostics = {0};
    vt_program_options options = {.machine = vt_machine_types[0]->name,
                                  .settings = self.settings.items,
                                  .setting_count = self.settings.count,
                                  .diagnostics = &diagnostics};
    vt_program *program = NULL;
    vt_machine *machine = NULL;
    vt_error error;
    vt_stop stop;
    vt_status status = vt_program_build(self.files.items, self.files.count, &options, &program, &error);
    send_all(UVC_STDERR, &diagnostics);
    insist(status, &error);
    vt_host host = {.context = &self, .read = read_input, .write = write_bytes};
    insist(vt_machine_start(program, &host, &self.options, &machine, &error), &error);
    vt_machine_finish(machine, &stop);
    deliver(&self, machine, &stop);
    return stop.exit_status;
}
