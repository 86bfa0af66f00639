/* Sends the messages of the container view. */
#include "container.h"

#include <uvc.h>

static struct {
    uint32_t size;
    uint8_t bytes[CONTAINER_PIECE];
} unsent;

static uint64_t delivered;

void begin_container(void) {
    uvc_send(VIEW_TAG, CONTAINER_VIEW_NAME, sizeof CONTAINER_VIEW_NAME - 1);
}

static void send_with_raw(container_tag tag, span text, container_tag raw_tag, span raw) {
    uvc_send(tag, text.data, text.size);
    if (text.size != raw.size || (raw.size && !same_bytes(text.data, raw.data, raw.size)))
        uvc_send(raw_tag, raw.data, raw.size);
}

void begin_member(member_kind kind, span name, span raw) {
    delivered += 4096;
    uvc_send_number(CONTAINER_MEMBER, kind, 32);
    send_with_raw(CONTAINER_NAME, name, CONTAINER_RAW_NAME, raw);
}

void send_target(span target, span raw) {
    send_with_raw(CONTAINER_TARGET, target, CONTAINER_RAW_TARGET, raw);
}

span guess_text(span raw) {
    static byte_list text;
    if (is_utf8(raw)) return raw;
    text.size = 0;
    add_latin1(&text, raw);
    return list_span(&text);
}

void send_text(container_tag tag, span text) {
    if (text.size) uvc_send(tag, text.data, text.size);
}

void send_moment(container_tag tag, moment time) {
    uint32_t high = (uint32_t)((uint64_t)time.seconds >> 32);
    if (time.known) send_numbers(tag, (uint32_t[]){high, (uint32_t)time.seconds, 0, time.nanoseconds}, 4);
}

void send_long(container_tag tag, uint64_t value) {
    uvc_send_number(tag, value, 64);
}

void send_numbers(container_tag tag, const uint32_t *numbers, uint32_t count) {
    uint8_t body[6 * 4];
    for (uint32_t i = 0; i < count * 4; i++) body[i] = (uint8_t)(numbers[i / 4] >> (24 - i % 4 * 8));
    uvc_send(tag, body, count * 4);
}

void send_part(container_tag tag, const char *name, span key, span contents) {
    static byte_list body;
    body.size = 0;
    list_add(&body, text_span(name));
    add_utf8(&body, key);
    *list_extend(&body, 1) = 0;
    list_add(&body, contents);
    uvc_send(tag, body.data, body.size);
}

void send_contents(span bytes) {
    delivered += bytes.size;
    while (bytes.size) {
        uint32_t count = smaller(bytes.size, CONTAINER_PIECE - unsent.size);
        if (count == CONTAINER_PIECE) {
            uvc_send(CONTAINER_DATA, bytes.data, count);
        } else {
            copy_bytes(unsent.bytes + unsent.size, bytes.data, count);
            unsent.size += count;
            if (unsent.size == CONTAINER_PIECE) end_contents();
        }
        bytes = span_from(bytes, count);
    }
}

void send_gap(uint64_t size) {
    if (!size) return;
    end_contents();
    send_long(CONTAINER_GAP, size);
}

void end_contents(void) {
    if (unsent.size) uvc_send(CONTAINER_DATA, unsent.bytes, unsent.size);
    unsent.size = 0;
}

uint64_t delivered_size(void) {
    return delivered;
}

bool is_all_zero(span bytes) {
    uint64_t seen = 0;
    for (; bytes.size >= 8; bytes = span_from(bytes, 8)) seen |= little64(bytes.data);
    for (uint32_t i = 0; i < bytes.size; i++) seen |= bytes.data[i];
    return !seen;
}
