/* Connects a guest's channel, and its trace, to the command's input and outputs. */
#ifndef VT_CLI_CONSOLE_H
#define VT_CLI_CONSOLE_H

#include "cli/lines.h"

#include <vitrine/uvc_streams.h>

/* Must not move once it is open. */
typedef struct {
    cli_input input;
    cli_line_reader lines;
    uint64_t position; /* of the next read or line */
    FILE *last_written;
} cli_console;

/* in_full is --messages. cli_console_close must follow, whatever the result. */
vt_status cli_console_open(cli_console *console, const char *input_path, bool in_full, vt_error *error);
void cli_console_close(cli_console *console);

vt_uvc_streams cli_console_streams(cli_console *console);

/* For vt_uvc_options, with the console as its context. */
void cli_console_trace(void *context, const char *line);

#endif
