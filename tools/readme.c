/* A build step: writes a bag's README.txt, with the table of instructions and the picture schema filled in.
 *
 *     vitrine-readme OUTPUT TEMPLATE SCHEMA
 */
#include "base/file.h"
#include "uvc/instruction.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 79,
    SCHEMA_WIDTH = 108, /* a word that would have ended beyond this column was carried over */
};

static size_t line_size(const char *line) {
    return strcspn(line, "\n");
}

/* Where the line's last column starts: after its indentation, or after the last gap of two spaces. */
static size_t last_column(const char *line) {
    size_t column = strspn(line, " "), size = line_size(line);
    for (size_t i = column + 2; i < size; i++)
        if (line[i] != ' ' && line[i - 1] == ' ' && line[i - 2] == ' ') column = i;
    return column;
}

/* Whether the next line goes on with this one's sentence. */
static bool is_continued(const char *line) {
    const char *next = line + line_size(line);
    if (!*next++ || !line_size(next)) return false;
    size_t indent = strspn(next, " "), column = last_column(line);
    return line_size(line) + 1 + strcspn(next + indent, " \n") > SCHEMA_WIDTH &&
           last_column(next) == indent && (indent == column || !column);
}

/* Appends one paragraph, wrapped to WIDTH under its last column, and returns the line after it. */
static const char *wrap_paragraph(vt_buffer *out, const char *line) {
    size_t column = last_column(line), start = column;
    size_t indent = is_continued(line) ? last_column(line + line_size(line) + 1) : column;
    vt_buffer_append(out, line, column);
    for (const char *word = line + column;; word += strspn(word, " ")) {
        size_t size = strcspn(word, " \n");
        if (column > start && column + 1 + size > WIDTH) {
            vt_buffer_printf(out, "\n%*s", (int)indent, "");
            column = start = indent;
        }
        vt_buffer_printf(out, "%s%.*s", column > start ? " " : "", (int)size, word);
        column += size + (column > start);
        word += size;
        if (*word == ' ') continue;
        if (!is_continued(line)) break;
        line = ++word;
    }
    vt_buffer_puts(out, "\n");
    line += line_size(line);
    return *line ? line + 1 : line;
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
            for (const char *at = schema; *at;) at = wrap_paragraph(out, at);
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
