/* A build step: writes a bag's README.txt, with the table of instructions and the picture schema filled in.
 *
 *     vitrine-readme OUTPUT TEMPLATE SCHEMA
 */
#include "base/file.h"
#include "uvc/instruction.h"

#include <stdio.h>
#include <string.h>

static size_t line_size(const char *line) {
    return strcspn(line, "\n");
}

static void append_instructions(vt_buffer *out) {
    for (unsigned op = 0; op < VT_COUNT(vt_uvc_ops); op++) {
        const vt_uvc_op_info *info = &vt_uvc_ops[op];
        if (info->name)
            vt_buffer_printf(out, " %u %-5s %-5.*s  %s\n", op, info->name,
                             (int)info->operands * 2 - 1 + !info->operands, "a b c", info->effect);
    }
}

static void fill(vt_buffer *out, const char *template, const char *schema) {
    for (const char *line = template; *line; line += *line == '\n') {
        if (strncmp(line, "@instructions\n", line_size(line) + 1) == 0)
            append_instructions(out);
        else if (strncmp(line, "@schema\n", line_size(line) + 1) == 0)
            vt_buffer_puts(out, schema);
        else
            vt_buffer_printf(out, "%.*s\n", (int)line_size(line), line);
        line += line_size(line);
    }
}

int main(int argc, char **argv) {
    vt_error error;
    vt_buffer template = {0}, schema = {0}, out = {0};
    vt_status status = argc == 4 ? vt_file_read(argv[2], SIZE_MAX, &template, &error)
                                 : VT_FAIL(&error, VT_REFUSED, "expected OUTPUT TEMPLATE SCHEMA");
    if (status == VT_OK) status = vt_file_read(argv[3], SIZE_MAX, &schema, &error);
    fill(&out, vt_buffer_text(&template), vt_buffer_text(&schema));
    if (status == VT_OK)
        status = out.failed ? VT_FAIL_MEMORY(&error) : vt_file_write(argv[1], vt_buffer_bytes(&out), &error);
    vt_buffer_free(&template);
    vt_buffer_free(&schema);
    vt_buffer_free(&out);
    if (status != VT_OK) fprintf(stderr, "vitrine-readme: %s\n", error.message);
    return (int)status;
}
