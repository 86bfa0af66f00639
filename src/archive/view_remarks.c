/* A decoder's standard error is untrusted: lines are cut short, and control characters become escapes. */
#include "archive/view_remarks.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum { WARNINGS_WIDTH = 300, MAX_TOTAL = 1 << 20 };

static bool has_cause_of(const char *warnings, const char *warning) {
    const char *place = strstr(warning, ", at byte ");
    return memmem(warnings, strlen(warnings), warning, place ? (size_t)(place - warning) : strlen(warning));
}

void vt_remarks_warn(vt_remarks *remarks, const char *warning) {
    char *all = remarks->warnings.message;
    size_t used = strlen(all);
    if (used && (used + strlen(warning) > WARNINGS_WIDTH || has_cause_of(all, warning))) return;
    snprintf(all + used, sizeof remarks->warnings.message - used, "%s%s", used ? "; " : "", warning);
}

static const char *after(const char *text, const char *word) {
    return strncmp(text, word, strlen(word)) == 0 ? text + strlen(word) : text;
}

void vt_remarks_end_line(vt_remarks *remarks) {
    if (!remarks->length) return;
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, (vt_bytes){remarks->line, remarks->length});
    remarks->length = 0;
    const char *text = vt_buffer_text(&visible), *doubt = after(text, "doubt: ");
    const char *warning = doubt != text ? doubt : after(text, "warning: ");
    if (doubt != text && !*remarks->doubt.message) vt_error_set(&remarks->doubt, "%s", doubt);
    if (warning != text)
        vt_remarks_warn(remarks, warning);
    else
        vt_error_set(&remarks->last, "%s",
                     after(after(after(text, "damaged: "), "unsupported: "), "limit: "));
    vt_buffer_free(&visible);
}

vt_status vt_remarks_add(vt_remarks *remarks, vt_bytes bytes, vt_error *error) {
    remarks->total += bytes.size;
    if (remarks->total > MAX_TOTAL)
        return VT_FAIL(error, VT_LIMIT, "the decoder has written more than the limit of 1 MiB of remarks");
    for (size_t i = 0; i < bytes.size; i++) {
        if (bytes.data[i] == '\n')
            vt_remarks_end_line(remarks);
        else if (remarks->length < sizeof remarks->line)
            remarks->line[remarks->length++] = bytes.data[i];
    }
    return VT_OK;
}
