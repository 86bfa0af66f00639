/* Sends the messages of the sound view. */
#include "sound.h"

#include <uvc.h>

static byte_list body; /* of the message being put together */

void add_digits(byte_list *list, uint64_t number, uint32_t base, uint32_t digits) {
    if (number >= base || digits > 1) add_digits(list, number / base, base, digits > 1 ? digits - 1 : 1);
    *list_extend(list, 1) = (uint8_t) "0123456789ABCDEF"[number % base];
}

static void add_number(uint64_t number, uint32_t size) {
    for (uint8_t *at = list_extend(&body, size); size; number >>= 8) at[--size] = (uint8_t)number;
}

static void add_field(span text) {
    add_utf8(&body, before_zero(text));
    add_number(0, 1);
}

static void send_body(sound_tag tag) {
    uvc_send(tag, body.data, body.size);
    body.size = 0;
}

void send_sound_header(const sound_header *header) {
    uvc_send(VIEW_TAG, SOUND_VIEW_NAME, sizeof SOUND_VIEW_NAME - 1);
    uvc_send_number(SOUND_CHANNELS, header->channels, 32);
    uvc_send_number(SOUND_RATE, header->rate, 32);
    uvc_send_number(SOUND_CODING, header->coding, 32);
    uvc_send_number(SOUND_WIDTH, header->width, 32);
    uvc_send_number(SOUND_DEPTH, header->depth, 32);
    uvc_send_number(SOUND_LAYOUT, (uint64_t)header->layout << 32 | header->speakers, 64);
    if (header->length != UNKNOWN_LENGTH) add_number(header->length, 8);
    send_body(SOUND_LENGTH);
}

void send_samples(const uint8_t *frames, uint32_t size) {
    if (size) uvc_send(SOUND_SAMPLES, frames, size);
}

void send_text(const char *source, span keyword, span value) {
    add_field(text_span(source));
    add_field(keyword);
    add_utf8(&body, value);
    send_body(SOUND_TEXT);
}

void send_decimal(const char *source, const char *keyword, uint64_t number) {
    add_field(text_span(source));
    add_field(text_span(keyword));
    add_digits(&body, number, 10, 1);
    send_body(SOUND_TEXT);
}

void send_mark(uint32_t number, uint64_t frame) {
    add_number(number, 8);
    add_number(frame, 8);
    send_body(SOUND_MARK);
}

void send_mark_text(const char *source, uint32_t number, span value) {
    add_field(text_span(source));
    add_digits(&body, number, 10, 1);
    add_number(0, 1);
    add_utf8(&body, value);
    send_body(SOUND_TEXT);
}

void send_picture(uint32_t use, span media_type, span description, span file) {
    add_digits(&body, use, 10, 1);
    add_number(0, 1);
    add_field(media_type);
    add_field(description);
    list_add(&body, file);
    send_body(SOUND_PICTURE);
}

static void begin_part(const char *kind, span id, uint64_t size) {
    list_add(&body, text_span(kind));
    add_field(id);
    add_number(size, 8);
    send_body(SOUND_PART);
}

void send_part(const char *kind, span id, span contents) {
    begin_part(kind, id, contents.size);
    for (uint32_t at = 0; at < contents.size; at += SOUND_PIECE)
        uvc_send(SOUND_BYTES, contents.data + at, smaller(contents.size - at, SOUND_PIECE));
}

void copy_part(const char *kind, span id, uint64_t offset, uint64_t size) {
    begin_part(kind, id, size);
    for (uint64_t end = offset + size; offset < end; offset += SOUND_PIECE) {
        uint32_t count = end - offset < SOUND_PIECE ? (uint32_t)(end - offset) : SOUND_PIECE;
        read_input_at(offset, list_extend(&body, count), count);
        send_body(SOUND_BYTES);
    }
}
