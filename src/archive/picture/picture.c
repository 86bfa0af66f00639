/* Keeps a picture's properties, and works out the sizes that follow from its header. */
#include "archive/picture/picture.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void vt_picture_free(vt_picture *picture) {
    free(picture->properties.items);
    vt_buffer_free(&picture->bodies);
    *picture = (vt_picture){0};
}

uint32_t vt_picture_colours(const vt_picture *picture) {
    if (picture->colour == COLOUR_GREY || picture->colour == COLOUR_PALETTE) return 1;
    return picture->colour == COLOUR_CMYK ? 4 : 3;
}

uint32_t vt_picture_samples(const vt_picture *picture) {
    return vt_picture_colours(picture) + (picture->alpha != ALPHA_NONE);
}

uint64_t vt_picture_row_size(const vt_picture *picture) {
    return (uint64_t)picture->width * vt_picture_samples(picture) * (picture->depth > 8 ? 2 : 1);
}

void vt_picture_add(vt_picture *picture, uint32_t tag, vt_bytes body) {
    vt_property property = {tag, picture->bodies.size, body.size};
    vt_buffer_append(&picture->bodies, body.data, body.size);
    if (!picture->bodies.failed && !VT_PUSH(picture->properties, property)) picture->bodies.failed = true;
}

void vt_picture_add_numbers(vt_picture *picture, uint32_t tag, const uint32_t *numbers, size_t count) {
    uint8_t body[8 * 4];
    for (size_t i = 0; i < count; i++) vt_put_number(body + 4 * i, numbers[i]);
    vt_picture_add(picture, tag, (vt_bytes){body, 4 * count});
}

vt_bytes vt_picture_body(const vt_picture *picture, size_t index) {
    const vt_property *property = &picture->properties.items[index];
    return (vt_bytes){(const uint8_t *)vt_buffer_text(&picture->bodies) + property->start, property->size};
}

vt_bytes vt_picture_find(const vt_picture *picture, uint32_t tag) {
    for (size_t i = 0; i < picture->properties.count; i++)
        if (picture->properties.items[i].tag == tag) return vt_picture_body(picture, i);
    return (vt_bytes){0};
}

const char *vt_tag_name(uint32_t tag) {
    const vt_tag *row = vt_kind_tag(&vt_picture_kind, tag);
    return row ? row->name : NULL;
}

vt_status vt_picture_admit(const vt_budget *budget, const vt_picture *picture, vt_error *error) {
    char what[64];
    snprintf(what, sizeof what, "a picture of %" PRIu32 " by %" PRIu32 " pixels", picture->width,
             picture->height);
    return vt_budget_admit(budget, (vt_picture_row_size(picture) + VT_MESSAGE_OVERHEAD) * picture->height,
                           what, error);
}
