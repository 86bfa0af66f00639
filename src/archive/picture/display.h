/* Brings the rows of any picture to plain grey or RGB, with an opacity that is independent of them. */
#ifndef VT_ARCHIVE_PICTURE_DISPLAY_H
#define VT_ARCHIVE_PICTURE_DISPLAY_H

#include "archive/picture/picture.h"

typedef struct {
    vt_picture form; /* the header of the result; its depth may be changed before the first row */
    vt_bytes palette, transparent; /* borrowed from the picture */
} vt_display;

/* The least form that loses nothing: a palette becomes its colours, and a transparent colour an opacity. */
vt_display vt_display_of(const vt_picture *picture);

/* Appends one row. */
void vt_display_row(const vt_display *display, const vt_picture *picture, vt_bytes row, vt_buffer *out);

#endif
