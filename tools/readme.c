/* A build step: writes a bag's README.txt, with the table of instructions and the schemas filled in.
 *
 *     vitrine-readme OUTPUT TEMPLATE SCHEMA_FOLDER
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

static vt_status append_schema(vt_buffer *out, const char *folder, const char *name, vt_error *error) {
    vt_buffer path = {0};
    vt_buffer_printf(&path, "%s/%.*s.schema", folder, (int)line_size(name), name);
    vt_status status = vt_file_read(vt_buffer_text(&path), SIZE_MAX, out, error);
    vt_buffer_free(&path);
    return status;
}

static vt_status fill(vt_buffer *out, const char *template, const char *folder, vt_error *error) {
    static const char schema[] = "@schema ";
    vt_status status = VT_OK;
    for (const char *line = template; *line && status == VT_OK; line += *line == '\n') {
        if (strncmp(line, "@instructions\n", line_size(line) + 1) == 0)
            append_instructions(out);
        else if (strncmp(line, schema, strlen(schema)) == 0)
            status = append_schema(out, folder, line + strlen(schema), error);
        else
            vt_buffer_printf(out, "%.*s\n", (int)line_size(line), line);
        line += line_size(line);
    }
    return status;
}

int main(int argc, char **argv) {
    vt_error error;
    vt_buffer template = {0}, out = {0};
    vt_status status = argc == 4 ? vt_file_read(argv[2], SIZE_MAX, &template, &error)
                                 : VT_FAIL(&error, VT_REFUSED, "expected OUTPUT TEMPLATE SCHEMA_FOLDER");
    if (status == VT_OK) status = fill(&out, vt_buffer_text(&template), argv[3], &error);
    if (status == VT_OK)
        status = out.failed ? VT_FAIL_MEMORY(&error) : vt_file_write(argv[1], vt_buffer_bytes(&out), &error);
    vt_buffer_free(&template);
    vt_buffer_free(&out);
    if (status != VT_OK) fprintf(stderr, "vitrine-readme: %s\n", error.message);
    return (int)status;
}
