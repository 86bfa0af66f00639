/* What the readers of the reference libraries share. */
#include "archive/picture/reference.h"

#include "base/text.h"

#include <utf8proc.h>

static void append_latin1(vt_buffer *utf8, vt_bytes text) {
    for (size_t i = 0; i < text.size; i++) {
        uint8_t encoded[4];
        vt_buffer_append(utf8, encoded, (size_t)utf8proc_encode_char(text.data[i], encoded));
    }
}

void vt_reference_add_text(vt_reference *reference, const vt_bytes pieces[4], unsigned may_be_utf8) {
    vt_buffer body = {0};
    for (unsigned i = 0; i < 4; i++) {
        if (i) vt_buffer_extend(&body, 1);
        if (may_be_utf8 >> i & 1 && vt_is_utf8(pieces[i]))
            vt_buffer_append(&body, pieces[i].data, pieces[i].size);
        else
            append_latin1(&body, pieces[i]);
    }
    vt_picture_add(&reference->picture, TAG_TEXT, vt_buffer_bytes(&body));
    reference->picture.bodies.failed |= body.failed;
    vt_buffer_free(&body);
}
