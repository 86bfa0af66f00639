/* A picture's header and properties, as the view has them (picture.schema). Rows are not kept. */
#ifndef VT_ARCHIVE_PICTURE_PICTURE_H
#define VT_ARCHIVE_PICTURE_PICTURE_H

#include "archive/kind.h"
#include "decoders/picture_view.h"

typedef struct {
    uint32_t tag;
    size_t start, size; /* in the picture's bodies */
} vt_property;

/* {0} is empty. */
typedef struct {
    uint32_t width, height, colour, depth, alpha;
    VT_ARRAY(vt_property) properties;
    vt_buffer bodies; /* its `failed` stands for both */
} vt_picture;

void vt_picture_free(vt_picture *picture);

/* Samples in a pixel, without and with its opacity. */
uint32_t vt_picture_colours(const vt_picture *picture);
uint32_t vt_picture_samples(const vt_picture *picture);
uint64_t vt_picture_row_size(const vt_picture *picture);

static inline uint32_t vt_picture_largest_sample(const vt_picture *picture) {
    return (UINT32_C(1) << picture->depth) - 1;
}

/* The sample at that index of a row. */
static inline uint32_t vt_picture_sample(const vt_picture *picture, const uint8_t *row, size_t index) {
    return picture->depth > 8 ? (uint32_t)row[2 * index] << 8 | row[2 * index + 1] : row[index];
}

void vt_picture_add(vt_picture *picture, uint32_t tag, vt_bytes body);
void vt_picture_add_numbers(vt_picture *picture, uint32_t tag, const uint32_t *numbers, size_t count);

/* The body of the property at that index; and of the first with that tag, whose data is NULL if there is
 * none. */
vt_bytes vt_picture_body(const vt_picture *picture, size_t index);
vt_bytes vt_picture_find(const vt_picture *picture, uint32_t tag);

/* The schema's name for a tag, or NULL. */
const char *vt_tag_name(uint32_t tag);

/* Whether the view has room for the picture's rows. VT_LIMIT if not. */
vt_status vt_picture_admit(const vt_budget *budget, const vt_picture *picture, vt_error *error);

#endif
