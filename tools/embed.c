/* A build step: writes files as a C source that defines one vt_embedded set.
 *
 *     vitrine-embed OUTPUT SYMBOL NAME PATH [NAME PATH]...
 */
#include "base/file.h"

#include <stdio.h>

enum { BYTES_A_LINE = 1024 };

/* A compiler reads a string many times as fast as a list of numbers. */
static void append_byte(vt_buffer *text, uint8_t byte) {
    const uint8_t escape[] = {'\\', '0' + (byte >> 6), '0' + (byte >> 3 & 7), '0' + (byte & 7)};
    bool is_plain = byte >= ' ' && byte <= '~' && !strchr("\"?\\", byte);
    vt_buffer_append(text, is_plain ? &byte : escape, is_plain ? 1 : sizeof escape);
}

static vt_status append_array(vt_buffer *text, int number, const char *path, vt_error *error) {
    vt_buffer contents = {0};
    vt_status status = vt_file_read(path, SIZE_MAX, &contents, error);
    vt_buffer_printf(text, "static const uint8_t file%d[] = \"", number);
    for (size_t i = 0; i < contents.size; i++) {
        if (i % BYTES_A_LINE == 0) vt_buffer_puts(text, "\"\n\"");
        append_byte(text, contents.data[i]);
    }
    vt_buffer_puts(text, "\";\n");
    vt_buffer_free(&contents);
    return status;
}

int main(int argc, char **argv) {
    vt_error error;
    vt_status status = VT_OK;
    if (argc < 5 || argc % 2 == 0)
        status = VT_FAIL(&error, VT_REFUSED, "expected OUTPUT SYMBOL NAME PATH...");
    vt_buffer text = {0};
    vt_buffer_puts(&text, "#include \"base/embedded.h\"\n");
    for (int i = 3; i < argc && status == VT_OK; i += 2) status = append_array(&text, i, argv[i + 1], &error);
    if (status == VT_OK) {
        vt_buffer_puts(&text, "static const vt_source files[] = {\n");
        for (int i = 3; i < argc; i += 2)
            vt_buffer_printf(&text, "{\"%s\", {file%d, sizeof file%d - 1}},\n", argv[i], i, i);
        vt_buffer_printf(&text, "};\nconst vt_embedded %s = {files, %d};\n", argv[2], (argc - 3) / 2);
        status =
            text.failed ? VT_FAIL_MEMORY(&error) : vt_file_write(argv[1], vt_buffer_bytes(&text), &error);
    }
    vt_buffer_free(&text);
    if (status != VT_OK) fprintf(stderr, "vitrine-embed: %s\n", error.message);
    return (int)status;
}
