/* Shortens messages before view_xml.c writes them, and says in comments what is left out. */
#include "web/uvc/excerpt.h"

#include "uvc/message.h"
#include "web/call.h"
#include "web/uvc/descriptors.h"

#include <inttypes.h>
#include <unistd.h>

/* In bytes, but for the run, which is of messages in hexadecimal. */
enum {
    LONGEST_EXCERPT = 100000,
    LONGEST_TEXT = 4000,
    LONGEST_FIELDS = 96,
    LONGEST_HEX = 16,
    LONGEST_RUN = 3
};

vt_excerpt vt_excerpt_begin(void) {
    return (vt_excerpt){.xml.output.descriptor = vt_web_open_output()};
}

static const char *indent(const vt_excerpt *self) {
    return self->xml.open ? "    " : "  ";
}

static void note_left_out(vt_excerpt *self) {
    if (!self->left_out) return;
    vt_buffer_printf(&self->xml.output.pending, "%s<!-- and %" PRIu64 " more -->\n", indent(self),
                     self->left_out);
    self->left_out = 0;
}

static bool is_full(const vt_excerpt *self) {
    const vt_output *output = &self->xml.output;
    return vt_web_written(output->descriptor).size + output->pending.size > LONGEST_EXCERPT;
}

/* Puts the comment on the message's own line, unless that has been flushed. */
static void note_cut(vt_excerpt *self, size_t size) {
    vt_buffer *out = &self->xml.output.pending;
    if (out->size) vt_buffer_truncate(out, out->size - 1);
    vt_buffer_printf(out, " <!-- cut from %zu bytes -->\n", size);
}

void vt_excerpt_add(vt_excerpt *self, const vt_view_kind *kind, const vt_uvc_message *message) {
    const vt_tag *tag = kind ? vt_kind_tag(kind, message->type) : NULL;
    bool is_hex = !tag || tag->form == VT_FORM_HEX, has_fields = tag && tag->fields[0];
    self->run = message->type == self->last_type ? self->run + 1 : 1;
    self->last_type = message->type;
    if (is_full(self) || (tag && is_hex && !has_fields && self->run > LONGEST_RUN)) {
        self->left_out++;
        return;
    }
    note_left_out(self);
    size_t size = vt_message_body(message).size;
    uint32_t longest = !is_hex ? LONGEST_TEXT : has_fields || !tag ? LONGEST_FIELDS : LONGEST_HEX;
    vt_uvc_message shown = *message;
    if (size > longest) shown.bits = 8 * longest;
    if (vt_xml_view_add(&self->xml, kind, &shown, NULL) == VT_OK && size > longest) note_cut(self, size);
}

void vt_excerpt_end(vt_excerpt *self, const char *key) {
    int descriptor = self->xml.output.descriptor;
    note_left_out(self);
    bool has_text = self->xml.started && vt_xml_view_end(&self->xml, NULL) == VT_OK;
    vt_reply_string(key, has_text ? vt_web_written(descriptor) : (vt_bytes){0});
    vt_buffer_free(&self->xml.output.pending);
    close(descriptor);
}
