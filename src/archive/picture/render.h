/* Writes a view out as it arrives: as PNG or PAM from its rows, or as XML from all its messages. */
#ifndef VT_ARCHIVE_PICTURE_RENDER_H
#define VT_ARCHIVE_PICTURE_RENDER_H

#include "archive/picture/display.h"
#include "archive/picture/reader.h"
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

/* Takes the rows of one picture in order. Does nothing unless the rendering is PNG or PAM. */
vt_status vt_render_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error);

/* Takes each message once `view` has read it. With a NULL view the messages can be any module's. */
vt_status vt_render_xml(vt_renderer *renderer, const vt_picture_reader *view, const vt_uvc_message *message,
                        vt_error *error);

vt_status vt_render_end(vt_renderer *renderer, vt_error *error);
void vt_renderer_free(vt_renderer *renderer);

/* What those use for PNG and XML. */
vt_status vt_render_png_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error);
void vt_png_writer_free(struct vt_png_writer *writer);
void vt_render_xml_end(vt_renderer *renderer);

#endif
