/* Passes one view on to the page, in the terms of web/src/machines/uvc/calls.ts: ViewProgress while the
 * decoder runs, and a View at the end. */
#ifndef VT_WEB_UVC_SHOWING_H
#define VT_WEB_UVC_SHOWING_H

#include "archive/identify.h"
#include "web/call.h"
#include "web/uvc/excerpt.h"

typedef struct {
    int input, part; /* descriptors; the second is -1 while no part of the rendering is open */
    vt_excerpt excerpt;
    uint64_t sent;         /* bytes of the parts so far */
    bool lacks_parts;      /* there were too many */
    double delay;          /* seconds for which the latest picture is shown, or -1 */
    uint32_t plays;        /* of an animation; 0 for ever */
    uint32_t rows, height; /* of the latest picture */
    uint32_t pictures;
    double told_at;
} vt_showing;

/* Gives the output for a vt_view_request. vt_showing_end must follow. */
vt_view_output vt_showing_begin(vt_showing *self, int input);

/* Replies with the object "view". */
void vt_showing_end(vt_showing *self, const vt_view_result *view);

/* Replies with an Identity. Any of the texts may be NULL. */
void vt_reply_identity(const char *format, const char *pronom, const char *decoder);

/* Replies with text in which control characters and stray bytes have become escapes. */
void vt_reply_visible(const char *key, vt_bytes text);

/* Identifies the open file and shows it with a bundled decoder, if there is one. */
vt_status vt_show_with_bundled(int input, const char *path, vt_error *error);

#endif
