/* Serves a guest from the command's own streams, and keeps what it writes to the two outputs in order. */
#include "cli/console.h"

#include "base/file.h"

vt_status cli_console_open(cli_console *console, const char *input_path, bool in_full, vt_error *error) {
    *console = (cli_console){.lines = {.input = &console->input, .in_full = in_full}, .last_written = stdout};
    return cli_input_open(&console->input, input_path, error);
}

void cli_console_close(cli_console *console) {
    fflush(console->last_written);
    cli_line_reader_free(&console->lines);
    cli_input_close(&console->input);
}

static FILE *turn_to(cli_console *self, FILE *out) {
    if (self->last_written != out) fflush(self->last_written);
    self->last_written = out;
    return out;
}

/* Clears the stream's error, so that it is reported once. */
static vt_status check_written(FILE *out, vt_error *error) {
    if (!ferror(out)) return VT_OK;
    clearerr(out);
    return VT_FAIL_ERRNO(error, out == stdout ? "cannot write to standard output"
                                              : "cannot write to standard error");
}

static vt_status write_bytes(void *context, uint32_t stream, vt_bytes bytes, vt_error *error) {
    FILE *out = turn_to(context, stream == VT_UVC_STDERR ? stderr : stdout);
    fwrite(bytes.data, 1, bytes.size, out);
    return check_written(out, error);
}

static vt_status write_line(void *context, const vt_uvc_message *message, vt_error *error) {
    cli_console *self = context;
    cli_print_message(turn_to(self, stdout), message, self->lines.in_full);
    return check_written(stdout, error);
}

void cli_console_trace(void *context, const char *line) {
    fprintf(turn_to(context, stderr), "%s\n", line);
}

static vt_status read_bytes(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    cli_console *self = context;
    return cli_input_read(&self->input, offset, buffer, capacity, got, error);
}

static vt_status read_size(void *context, uint64_t *size, vt_error *error) {
    cli_console *self = context;
    return cli_input_size(&self->input, size, error);
}

static vt_status read_line(void *context, vt_uvc_message *message, vt_error *error) {
    cli_console *self = context;
    return cli_read_message(&self->lines, &self->position, message, error);
}

vt_uvc_streams cli_console_streams(cli_console *console) {
    return (vt_uvc_streams){
        .context = console,
        .read = read_bytes,
        .size = read_size,
        .write = write_bytes,
        .other = {console, write_line, read_line},
        .offset = &console->position,
    };
}
