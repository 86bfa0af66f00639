/* Escapes text for XML 1.0 and HTML alike. */
#include "archive/markup.h"

#include "base/text.h"

static const char *const references[0x80] = {
    ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;", ['"'] = "&quot;",
    ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",
};

static void put_text(vt_buffer *out, vt_bytes text) {
    for (size_t at = 0; at < text.size;) {
        size_t start = at;
        while (at < text.size && text.data[at] >= ' ' && text.data[at] < 0x80 && !references[text.data[at]])
            at++;
        int32_t character = at > start ? ' ' : vt_utf8_next(text, &at);
        if (character >= 0 && character < 0x80 && references[character])
            vt_buffer_puts(out, references[character]);
        else if (character < ' ' || character == 0xFFFE || character == 0xFFFF)
            while (start < at) vt_buffer_printf(out, "%%%02X", text.data[start++]);
        else
            vt_buffer_append(out, text.data + start, at - start);
    }
}

static void put_visible(vt_buffer *out, vt_bytes text) {
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, text);
    put_text(out, vt_buffer_bytes(&visible));
    out->failed |= visible.failed;
    vt_buffer_free(&visible);
}

void vt_fill(vt_buffer *out, const char *form, const char *const *texts) {
    for (const char *place; (place = strpbrk(form, "$^")); form = place + 1, texts++) {
        vt_buffer_append(out, form, (size_t)(place - form));
        if (*texts) (*place == '$' ? put_text : put_visible)(out, vt_text_bytes(*texts));
    }
    vt_buffer_puts(out, form);
}
