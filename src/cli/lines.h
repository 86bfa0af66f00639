/* Messages as lines of text: `TYPE VALUE` in decimal, or in full as `TYPE BITS HEX`. */
#ifndef VT_CLI_LINES_H
#define VT_CLI_LINES_H

#include "base/text.h"
#include "cli/input.h"

#include <vitrine/uvc.h>

#include <stdio.h>

void cli_print_message(FILE *out, const vt_uvc_message *message, bool in_full);

/* Start with the first two fields set. */
typedef struct {
    cli_input *input;
    bool in_full;
    vt_text_encoding encoding; /* of the first line that was read */
    uint64_t line_count;
    vt_buffer raw, text, body;
} cli_line_reader;

/* Takes the first line from *offset on that is not blank, and moves *offset past it. The body is valid until
 * the next call. VT_REFUSED for a malformed line, VT_FAILED when there is none left. */
vt_status cli_read_message(cli_line_reader *reader, uint64_t *offset, vt_uvc_message *message,
                           vt_error *error);
void cli_line_reader_free(cli_line_reader *reader);

#endif
