/* Prints the command's own messages, so that no name in them can disturb a terminal. */
#include "cli/cli.h"

#include "base/text.h"

VT_PRINTF(2, 0) static void print_line(FILE *out, const char *format, va_list arguments) {
    vt_buffer text = {0}, line = {0};
    vt_buffer_vprintf(&text, format, arguments);
    vt_text_append_visible(&line, vt_buffer_bytes(&text));
    fprintf(out, "%s\n", line.failed || text.failed ? "out of memory" : vt_buffer_text(&line));
    vt_buffer_free(&text);
    vt_buffer_free(&line);
}

void cli_print_line(FILE *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(out, format, arguments);
    va_end(arguments);
}

int cli_usage_error(const cli_command *command, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "vitrine %s: ", command->name);
    print_line(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "usage: vitrine %s %s (--help lists the options)\n", command->name, command->operands);
    return VT_REFUSED;
}

int cli_report(vt_status status, const vt_error *error) {
    if (status != VT_OK) cli_say("%s", error->message);
    return (int)status;
}
