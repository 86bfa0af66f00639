/* Opens and closes a session, and carries its words and files to and from the host. */
#include "debug/session.h"

#include <ctype.h>
#include <stdlib.h>

void vt_end_open_line(vt_debugger *d) {
    vt_tape *tape = &d->history.tape;
    if (tape->line_is_open) d->host.write(d->host.context, VT_DEBUG_ANSWER, vt_text_bytes("\n"));
    tape->line_is_open = false;
}

static void write_line(vt_debugger *d, vt_debug_stream stream, vt_bytes text) {
    vt_end_open_line(d);
    while (text.size && text.data[text.size - 1] == ' ') text.size--;
    vt_buffer line = {0};
    vt_text_append_visible(&line, text);
    vt_buffer_puts(&line, "\n");
    d->host.write(d->host.context, stream,
                  line.failed ? vt_text_bytes("Out of memory.\n") : vt_buffer_bytes(&line));
    vt_buffer_free(&line);
}

VT_PRINTF(3, 0)
static void print_line(vt_debugger *d, vt_debug_stream stream, const char *format, va_list arguments) {
    vt_buffer text = {0};
    vt_buffer_vprintf(&text, format, arguments);
    write_line(d, stream, vt_buffer_bytes(&text));
    vt_buffer_free(&text);
}

void vt_say(vt_debugger *d, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(d, VT_DEBUG_ANSWER, format, arguments);
    va_end(arguments);
}

void vt_complain(vt_debugger *d, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(d, VT_DEBUG_COMPLAINT, format, arguments);
    va_end(arguments);
}

void vt_say_lines(vt_debugger *d, vt_buffer *text) {
    for (size_t at = 0; at < text->size;) {
        const uint8_t *start = text->data + at, *newline = memchr(start, '\n', text->size - at);
        size_t size = newline ? (size_t)(newline - start) : text->size - at;
        write_line(d, VT_DEBUG_ANSWER, (vt_bytes){start, size});
        at += size + 1;
    }
    if (text->failed) vt_complain(d, "Out of memory.");
    vt_buffer_free(text);
}

void vt_say_exactly(vt_debugger *d, vt_buffer *text) {
    vt_buffer safe = {0};
    for (size_t at = 0, start = 0; at <= text->size && text->size; at++) {
        if (at < text->size && text->data[at] != '\n' && text->data[at] != '\t') continue;
        vt_text_append_visible(&safe, (vt_bytes){text->data + start, at - start});
        vt_buffer_append(&safe, text->data + at, at < text->size);
        start = at + 1;
    }
    if (safe.size) {
        d->host.write(d->host.context, VT_DEBUG_ANSWER, vt_buffer_bytes(&safe));
        d->history.tape.line_is_open = safe.data[safe.size - 1] != '\n';
    }
    if (text->failed || safe.failed) vt_complain(d, "Out of memory.");
    vt_buffer_free(&safe);
    vt_buffer_free(text);
}

const char *vt_skip_blanks(const char *text) {
    while (isspace((unsigned char)*text)) text++;
    return text;
}

const char *vt_after_token(const char *text) {
    const char *closer = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
    return (closer ? closer : text) + 1;
}

vt_bytes vt_trimmed(const char *start, const char *end) {
    while (start < end && isspace((unsigned char)*start)) start++;
    while (start < end && isspace((unsigned char)end[-1])) end--;
    return (vt_bytes){(const uint8_t *)start, (size_t)(end - start)};
}

vt_bytes vt_unquoted(const char *text) {
    vt_bytes bytes = vt_trimmed(text, text + strlen(text));
    bool quoted =
        bytes.size >= 2 && strchr("\"'", bytes.data[0]) && bytes.data[bytes.size - 1] == bytes.data[0];
    return quoted ? (vt_bytes){bytes.data + 1, bytes.size - 2} : bytes;
}

vt_scope vt_debug_scope(const vt_debugger *d) {
    return (vt_scope){.machine = vt_debug_machine(d), .frame = d->frame, .kept = &d->kept};
}

vt_status vt_debug_number(vt_debugger *d, vt_bytes text, int64_t *number, vt_error *error) {
    vt_scope scope = vt_debug_scope(d);
    vt_value value;
    vt_status status = vt_evaluate(&scope, text, &value, error);
    return status == VT_OK ? vt_value_number(&value, number, error) : status;
}

vt_status vt_debug_count(vt_debugger *d, const char *text, int64_t least, uint64_t *count, vt_error *error) {
    if (!*text) return VT_OK;
    int64_t number = 0;
    vt_status status = vt_debug_number(d, vt_text_bytes(text), &number, error);
    if (status != VT_OK) return status;
    if (number < least)
        return VT_REFUSE(error, "Expected a number from %" PRId64 " up, not %" PRId64 ".", least, number);
    *count = (uint64_t)number;
    return VT_OK;
}

static vt_status take_path(const char *text, bool has_files, vt_buffer *path, vt_error *error) {
    vt_bytes name = vt_unquoted(text);
    if (!name.size) return VT_REFUSE(error, "A file's name is missing.");
    if (!has_files) return VT_REFUSE(error, "There are no files here.");
    vt_buffer_append(path, name.data, name.size);
    return path->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

vt_status vt_debug_read_file(vt_debugger *d, const char *path, vt_buffer *contents, vt_error *error) {
    vt_buffer name = {0};
    vt_status status = take_path(path, d->host.read_file != NULL, &name, error);
    if (status == VT_OK) status = d->host.read_file(d->host.context, vt_buffer_text(&name), contents, error);
    vt_buffer_free(&name);
    return status;
}

vt_status vt_debug_write_file(vt_debugger *d, const char *path, vt_bytes contents, vt_error *error) {
    vt_buffer name = {0};
    vt_status status = take_path(path, d->host.write_file != NULL, &name, error);
    if (status == VT_OK) status = d->host.write_file(d->host.context, vt_buffer_text(&name), contents, error);
    vt_buffer_free(&name);
    return status;
}

vt_status vt_debug_write_screenshot(vt_debugger *d, const char *path, vt_error *error) {
    vt_buffer name = {0};
    vt_status status = take_path(path, d->host.write_screenshot != NULL, &name, error);
    if (status == VT_OK)
        status = d->host.write_screenshot(d->host.context, vt_buffer_text(&name), vt_debug_machine(d), error);
    vt_buffer_free(&name);
    return status;
}

vt_status vt_debug_edit(vt_debugger *d, size_t frame, vt_location location, const char *value,
                        vt_error *error) {
    uint64_t now = vt_history_now(&d->history);
    bool is_in_the_past = now < d->history.furthest;
    vt_status status = vt_history_edit(&d->history, frame, location, value, error);
    if (status == VT_OK && is_in_the_past)
        vt_say(d, "[The run takes a new course from step %" PRIu64 "]", now);
    return status;
}

vt_status vt_debug_restart(vt_debugger *d, vt_error *error) {
    d->frame = d->last_hit = 0;
    d->told_fault = 0;
    d->is_in_library = false;
    for (size_t i = 0; i < d->points.all.count; i++) d->points.all.items[i].hits = 0;
    return vt_history_start(&d->history, d->program, d->options.max_memory, error);
}

vt_status vt_debugger_open(const vt_program *program, const vt_debug_host *host,
                           const vt_debug_options *options, vt_debugger **debugger, vt_error *error) {
    vt_debugger *d = *debugger = calloc(1, sizeof *d);
    if (!d) return VT_FAIL_MEMORY(error);
    d->program = program;
    d->host = *host;
    d->options = *options;
    d->history.tape.host = &d->host;
    d->history.checkpoints.budget = options->history_bytes ? options->history_bytes : VT_USUAL_HISTORY_BYTES;

    vt_buffer input = {0};
    vt_status status =
        options->input_path ? vt_debug_read_file(d, options->input_path, &input, error) : VT_OK;
    if (status == VT_OK && options->input_path) vt_tape_load(&d->history.tape, options->input_path, &input);
    vt_buffer_free(&input);
    if (status == VT_OK) status = vt_debug_restart(d, error);
    if (status == VT_OK) return VT_OK;
    vt_debugger_free(d);
    *debugger = NULL;
    return status;
}

void vt_debugger_greet(vt_debugger *d) {
    size_t own = 0;
    if (vt_machine_language(vt_debug_machine(d)) && !vt_machine_own_frame(vt_debug_machine(d), &own)) {
        vt_say(d, "\"start\" runs to the program's first line, and \"help\" lists the commands.");
        return;
    }
    vt_say(d, "The program stands before its first instruction. \"help\" lists the commands.");
    vt_debugger_execute(d, "frame");
}

void vt_debugger_free(vt_debugger *d) {
    if (!d) return;
    vt_history_free(&d->history);
    vt_points_free(&d->points);
    for (size_t i = 0; i < d->displays.count; i++) free(d->displays.items[i].text);
    free(d->displays.items);
    free(d->last_targets.items);
    vt_machine_free(d->untouched);
    vt_kept_values_free(&d->kept);
    vt_buffer_free(&d->scripts.block);
    vt_buffer_free(&d->scripts.due);
    vt_buffer_free(&d->repeated);
    vt_buffer_free(&d->fault);
    free(d);
}

bool vt_debugger_has_quit(const vt_debugger *d, int *exit_status) {
    if (exit_status) *exit_status = d->exit_status;
    return d->has_quit;
}
