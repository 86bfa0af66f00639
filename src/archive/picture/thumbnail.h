/* Shrinks a picture to a small JPEG file while its rows go by. */
#ifndef VT_ARCHIVE_PICTURE_THUMBNAIL_H
#define VT_ARCHIVE_PICTURE_THUMBNAIL_H

#include "archive/picture/display.h"

/* Start from {0}. */
typedef struct {
    vt_display display;
    uint32_t width, height, rows;
    struct vt_thumbnail_cell *cells;
    vt_buffer row;
} vt_thumbnail;

/* Takes the rows of one picture in order, and appends the file after the last. Lack of memory fails `out`. */
void vt_thumbnail_add_row(vt_thumbnail *thumbnail, const vt_picture *picture, vt_bytes row, vt_buffer *out);
void vt_thumbnail_free(vt_thumbnail *thumbnail);

#endif
