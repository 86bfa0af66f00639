/* Sends the messages of the picture view, and keeps its properties within their limits. */
#include "picture.h"

#include <uvc.h>

/* What the properties that may repeat have left between them. */
static uint32_t shared_room = PICTURE_MAX_PROPERTY, shared_count = PICTURE_MAX_PROPERTY_COUNT;

void send_header(uint32_t width, uint32_t height, uint32_t colour, uint32_t depth, uint32_t alpha) {
    static bool begun;
    if (!begun) uvc_send(TAG_VIEW, PICTURE_VIEW_NAME, sizeof PICTURE_VIEW_NAME - 1);
    begun = true;
    shared_room = PICTURE_MAX_PROPERTY;
    shared_count = PICTURE_MAX_PROPERTY_COUNT;
    uvc_send_number(TAG_WIDTH, width, 32);
    uvc_send_number(TAG_HEIGHT, height, 32);
    uvc_send_number(TAG_COLOUR, colour, 32);
    uvc_send_number(TAG_DEPTH, depth, 32);
    uvc_send_number(TAG_ALPHA, alpha, 32);
}

void send_row(const uint8_t *samples, uint32_t size) {
    uvc_send(TAG_ROW, samples, size);
}

void send_numbers(picture_tag tag, const uint32_t *numbers, uint32_t count) {
    uint8_t body[8 * 4];
    for (uint32_t i = 0; i < count * 4; i++) body[i] = (uint8_t)(numbers[i / 4] >> (24 - i % 4 * 8));
    uvc_send(tag, body, count * 4);
}

static bool may_repeat(picture_tag tag) {
    return tag == TAG_TEXT || tag == TAG_OTHER;
}

uint32_t property_room(picture_tag tag) {
    if (!may_repeat(tag)) return PICTURE_MAX_PROPERTY;
    return shared_count ? shared_room : 0;
}

void leave_out(picture_tag tag, uint64_t offset) {
    warn(may_repeat(tag) ? "text and other parts past 16 MiB or 65536 pieces are left out of the view"
                         : "a profile or record of more than 16 MiB is left out of the view",
         offset);
}

void send_property(picture_tag tag, span body, uint64_t offset) {
    if (body.size > property_room(tag)) {
        leave_out(tag, offset);
        return;
    }
    if (may_repeat(tag)) {
        shared_room -= body.size;
        shared_count--;
    }
    uvc_send(tag, body.data, body.size);
}

void send_other(const char *name, span contents, uint64_t offset) {
    static byte_list body;
    body.size = 0;
    list_add(&body, text_span(name));
    *list_extend(&body, 1) = 0;
    list_add(&body, contents);
    send_property(TAG_OTHER, list_span(&body), offset);
}
