/* Writes messages as XML, losing nothing (docs/views.md, "XML"). A tag of the schema is an element of its
 * name; any other message is written by its type. */
#include "archive/view_xml.h"

#include "base/text.h"
#include "uvc/message.h"

#include <inttypes.h>

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

static void put_hex(vt_buffer *out, vt_bytes bytes) {
    static const uint8_t digits[] = "0123456789abcdef";
    uint8_t *at = vt_buffer_extend(out, 2 * bytes.size);
    for (size_t i = 0; at && i < bytes.size; i++) {
        *at++ = digits[bytes.data[i] / 16];
        *at++ = digits[bytes.data[i] % 16];
    }
}

static bool xml_allows(int32_t code) {
    return code >= ' ' ? code != 0xFFFE && code != 0xFFFF : code == '\t' || code == '\n' || code == '\r';
}

/* A byte that XML cannot hold, even as a reference, becomes an element. */
static void put_text(vt_buffer *out, vt_bytes text) {
    for (size_t at = 0; at < text.size;) {
        size_t start = at;
        int32_t code = vt_utf8_next(text, &at);
        if (!xml_allows(code))
            while (start < at) vt_buffer_printf(out, "<Byte value=\"%d\"/>", text.data[start++]);
        else if (code == '<' || code == '>' || code == '&')
            vt_buffer_puts(out, code == '<' ? "&lt;" : code == '>' ? "&gt;" : "&amp;");
        else if (code == '\r' || (code >= 0x7F && code < 0xA0))
            vt_buffer_printf(out, "&#%d;", code);
        else
            vt_buffer_append(out, text.data + start, at - start);
    }
}

static void put_body(vt_buffer *out, vt_form form, vt_bytes body) {
    if (form == VT_FORM_TEXT) put_text(out, body);
    if (form == VT_FORM_HEX) put_hex(out, body);
    for (size_t i = 0; form == VT_FORM_NUMBERS && i < body.size / 4; i++)
        vt_buffer_printf(out, "%s%" PRIu32, i ? " " : "", vt_get_number(body, i));
    for (size_t i = 0; form == VT_FORM_LONG_NUMBERS && i < body.size / 8; i++)
        vt_buffer_printf(out, "%s%" PRIu64, i ? " " : "", vt_get_long_number(body, i));
    for (size_t i = 0; form == VT_FORM_SIGNED_LONG_NUMBERS && i < body.size / 8; i++)
        vt_buffer_printf(out, "%s%" PRId64, i ? " " : "", (int64_t)vt_get_long_number(body, i));
}

static void put_piece(vt_buffer *out, const char *name, vt_form form, vt_bytes piece) {
    vt_buffer_printf(out, "<%s>", name);
    put_body(out, form, piece);
    vt_buffer_printf(out, "</%s>", name);
}

/* An empty field between the first and the last is left out. */
static void put_fields(vt_buffer *out, const vt_tag *tag, vt_bytes body) {
    size_t i = 0;
    vt_buffer_printf(out, "<%s>", tag->name);
    for (; i + 1 < VT_COUNT(tag->fields) && tag->fields[i + 1]; i++) {
        vt_bytes field = vt_split_field(&body);
        if (field.size || !i) put_piece(out, tag->fields[i], VT_FORM_TEXT, field);
    }
    put_piece(out, tag->fields[i], tag->form, body);
    vt_buffer_printf(out, "</%s>", tag->name);
}

static void put_message(vt_buffer *out, const vt_uvc_message *message) {
    vt_buffer_printf(out, "<Message type=\"%" PRIu32 "\" bits=\"%" PRIu32 "\"", message->type, message->bits);
    if (message->bits && message->bits <= 64)
        vt_buffer_printf(out, " value=\"%" PRIu64 "\"", vt_bits_get(message->body, 0, message->bits));
    vt_buffer_puts(out, ">");
    put_hex(out, vt_message_body(message));
    vt_buffer_puts(out, "</Message>");
}

static void start(vt_xml_view *xml) {
    if (!xml->started) vt_buffer_puts(&xml->output.pending, DECLARATION "<Result>\n");
    xml->started = true;
}

static void open_element(vt_xml_view *xml, const char *name) {
    if (xml->open) vt_buffer_printf(&xml->output.pending, "  </%s>\n", xml->open);
    xml->open = name;
    if (name) vt_buffer_printf(&xml->output.pending, "  <%s>\n", name);
}

vt_status vt_xml_view_add(vt_xml_view *xml, const vt_view_kind *kind, const vt_uvc_message *message,
                          vt_error *error) {
    vt_buffer *out = &xml->output.pending;
    const vt_tag *tag = kind ? vt_kind_tag(kind, message->type) : NULL;
    start(xml);
    if (tag && tag->opens) open_element(xml, tag->opens);
    vt_buffer_puts(out, xml->open ? "    " : "  ");
    if (!tag)
        put_message(out, message);
    else if (tag->fields[0])
        put_fields(out, tag, vt_message_body(message));
    else
        put_piece(out, tag->name, tag->form, vt_message_body(message));
    vt_buffer_puts(out, "\n");
    return vt_output_flush(&xml->output, false, error);
}

vt_status vt_xml_view_end(vt_xml_view *xml, vt_error *error) {
    start(xml);
    open_element(xml, NULL);
    vt_buffer_puts(&xml->output.pending, "</Result>\n");
    return vt_output_flush(&xml->output, true, error);
}
