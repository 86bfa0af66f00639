/* A build step: writes what utf8proc knows of each character as a table for guest/emulators/libraries.c.
 *
 *     vitrine-unicode OUT.c
 */
#include "base/file.h"

#include <stdio.h>
#include <utf8proc.h>

int main(int argc, char **argv) {
    vt_buffer text = {0};
    vt_buffer_printf(&text, "/* From Unicode %s. */\n#include <stddef.h>\n#include <stdint.h>\n",
                     utf8proc_unicode_version());
    vt_buffer_puts(&text, "const uint32_t unicode_runs[] = {");
    unsigned count = 0;
    for (int32_t character = 0, last = -1; character <= 0x110000; character++) {
        int32_t properties = 32 * utf8proc_charwidth(character) + (int32_t)utf8proc_category(character);
        if (properties != last)
            vt_buffer_printf(&text, "%s0x%X,", count++ % 8 ? "" : "\n", character << 8 | properties);
        last = properties;
    }
    vt_buffer_printf(&text, "};\nconst size_t unicode_run_count = %u;\n", count);
    vt_error error;
    vt_status status = argc != 2     ? VT_FAIL(&error, VT_REFUSED, "expected OUT.c")
                       : text.failed ? VT_FAIL_MEMORY(&error)
                                     : vt_file_write(argv[1], vt_buffer_bytes(&text), &error);
    if (status != VT_OK) fprintf(stderr, "vitrine-unicode: %s\n", error.message);
    vt_buffer_free(&text);
    return (int)status;
}
