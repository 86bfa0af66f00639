/* Sends each part of a rendering once it is whole, and tells how far the decoder has come. */
#include "web/uvc/showing.h"

#include "archive/bag/layout.h"
#include "archive/pronom.h"
#include "base/file.h"
#include "base/text.h"
#include "decoders/picture_view.h"
#include "uvc/message.h"
#include "web/uvc/descriptors.h"

#include <unistd.h>

enum { MOST_PARTS = 2000, MOST_SENT = 1 << 30, MILLISECONDS_BETWEEN_TELLINGS = 100 };

void vt_reply_visible(const char *key, vt_bytes text) {
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, text);
    vt_reply_taken(key, &visible);
}

void vt_reply_identity(const char *format, const char *pronom, const char *decoder) {
    const vt_pronom *entry = pronom ? vt_pronom_find(pronom) : NULL;
    vt_buffer name = {0};
    if (entry) vt_buffer_printf(&name, "%s%s%s", entry->name, *entry->version ? " " : "", entry->version);
    vt_reply_visible("format", vt_text_bytes(format ? format : ""));
    vt_reply_visible("pronom", vt_text_bytes(pronom ? pronom : ""));
    vt_reply_taken("pronomName", &name);
    vt_reply_visible("decoder", vt_text_bytes(decoder ? decoder : ""));
}

static void close_part(vt_showing *self, bool is_whole) {
    if (self->part < 0) return;
    if (is_whole) {
        vt_reply_object("part");
        vt_reply_bytes("bytes", vt_web_written(self->part));
        if (self->delay >= 0) vt_reply_number("delay", self->delay);
        vt_reply_close();
        vt_send_progress();
        self->sent += vt_web_written(self->part).size;
    }
    close(self->part);
    self->part = -1;
    self->delay = -1;
}

static vt_status open_part(void *context, uint64_t part, int *descriptor, vt_error *error) {
    vt_showing *self = context;
    close_part(self, true);
    self->lacks_parts = part > MOST_PARTS || self->sent > MOST_SENT;
    *descriptor = self->part = self->lacks_parts ? -1 : vt_web_open_output();
    return self->part >= 0 || self->lacks_parts ? VT_OK : VT_FAIL_ERRNO(error, "cannot keep the rendering");
}

static void follow_picture(vt_showing *self, uint32_t type, vt_bytes body) {
    if (type == TAG_HEIGHT) {
        self->height = vt_get_number(body, 0);
        self->rows = 0;
        self->pictures++;
    }
    if (type == TAG_ROW) self->rows++;
    if (type == TAG_PLAYS) self->plays = vt_get_number(body, 0);
    if (type == TAG_DELAY && vt_get_number(body, 1))
        self->delay = (double)vt_get_number(body, 0) / vt_get_number(body, 1);
}

/* Some decoders read a whole picture before they send a row, so rows tell more than bytes do. */
static void tell_progress(vt_showing *self) {
    double now = vt_web_milliseconds();
    if (now - self->told_at < MILLISECONDS_BETWEEN_TELLINGS) return;
    self->told_at = now;
    vt_reply_number("share",
                    self->height ? (double)self->rows / self->height : vt_web_share_read(self->input));
    vt_reply_number("pictures", self->pictures);
    vt_send_progress();
}

static void witness(void *context, const vt_view_kind *kind, const vt_uvc_message *message) {
    vt_showing *self = context;
    vt_excerpt_add(&self->excerpt, kind, message);
    if (kind == &vt_picture_kind) follow_picture(self, message->type, vt_message_body(message));
    tell_progress(self);
}

vt_view_output vt_showing_begin(vt_showing *self, int input) {
    *self = (vt_showing){.input = input,
                         .part = -1,
                         .excerpt = vt_excerpt_begin(),
                         .delay = -1,
                         .told_at = vt_web_milliseconds()};
    vt_web_forget_reading(input);
    return (vt_view_output){.context = self, .open_file = open_part, .witness = witness};
}

static void reply_view(const vt_showing *self, const vt_view_result *view) {
    vt_reply_text("verdict", view->verdict == VT_VIEW_MADE ? "made" : vt_view_word(view));
    vt_reply_text("cause", view->cause.message);
    vt_reply_text("rendering", vt_rendering_name(view->kind ? view->kind->renderings[0] : VT_RENDER_XML));
    vt_reply_text("contents", view->contents);
    vt_reply_text("digest", view->digest.text);
    vt_reply_number("steps", (double)view->outcome.steps);
    vt_reply_number("messages", (double)view->messages);
    vt_reply_number("plays", self->plays);
    vt_reply_list("warnings");
    if (*view->warning.message) vt_reply_text(NULL, view->warning.message);
    if (*view->rendering_warning.message) vt_reply_text(NULL, view->rendering_warning.message);
    if (self->lacks_parts)
        vt_reply_text(NULL, "the page keeps 2,000 pictures or 1 GiB, and leaves the rest out");
    vt_reply_close();
}

void vt_showing_end(vt_showing *self, const vt_view_result *view) {
    close_part(self, view->verdict == VT_VIEW_MADE);
    vt_reply_object("view");
    reply_view(self, view);
    vt_excerpt_end(&self->excerpt, "tagged");
    vt_reply_close();
}
