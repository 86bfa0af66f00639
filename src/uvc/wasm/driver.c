/* Puts clang's command lines together and runs them. */
#include "uvc/wasm/driver.h"

#include "base/process.h"

#include <stdlib.h>

const char *vt_c_keep(vt_c_build *self, const char *format, ...) {
    vt_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    vt_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    if (!text.failed && VT_PUSH(self->texts, text)) return vt_buffer_text(&text);
    self->texts.failed = true;
    vt_buffer_free(&text);
    return "";
}

void vt_command_add(vt_command *line, const char *const *words) {
    for (; *words; words++) (void)VT_PUSH(*line, *words);
}

vt_status vt_c_run(vt_c_build *self, vt_command *line, vt_buffer *output) {
    vt_status status = VT_PUSH(*line, NULL) && !self->texts.failed
                           ? vt_process_run(line->items, output, self->error)
                           : VT_FAIL_MEMORY(self->error);
    free(line->items);
    return status;
}

const char *vt_c_object_path(vt_c_build *self, size_t number) {
    return vt_c_keep(self, "%s/%zu.o", self->scratch, number);
}
