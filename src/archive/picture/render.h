/* Writes a picture out as PNG or PAM while its rows arrive. */
#ifndef VT_ARCHIVE_PICTURE_RENDER_H
#define VT_ARCHIVE_PICTURE_RENDER_H

#include "archive/picture/display.h"
#include "archive/view.h"
#include "archive/view_io.h"

/* Start with `rendering` and the output's descriptor set, and all else zero. */
typedef struct {
    vt_rendering rendering;
    vt_output output;
    bool started;
    vt_display display;
    struct vt_png_writer *png;
} vt_renderer;

/* Takes the rows of one picture in order. Flush the output after the last. */
vt_status vt_render_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error);
void vt_renderer_free(vt_renderer *renderer);

/* What those use for PNG. */
vt_status vt_render_png_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error);
void vt_png_writer_free(struct vt_png_writer *writer);

#endif
