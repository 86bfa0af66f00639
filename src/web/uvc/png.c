/* Stands in for picture/render_png.c, which needs libpng: writes every picture as grey or RGB, with the same
 * ancillary chunks. While a slow picture arrives, its rows are sent to the page too. */
#include "archive/picture/png_metadata.h"
#include "archive/picture/render.h"
#include "web/call.h"
#include "web/uvc/zlib_more.h"

#include <stdlib.h>

enum { LARGEST_PICTURE = 512 << 20, FILTER_UP = 2, MILLISECONDS_BETWEEN_BANDS = 200 };

typedef struct vt_png_writer {
    vt_buffer lines; /* each a byte for its filter, and a row */
    size_t line_size;
    uint32_t rows, rows_shown;
    double shown_at;
} png_writer;

static void put_chunk(vt_buffer *out, const char *type, vt_bytes data) {
    size_t start = out->size;
    vt_buffer_extend(out, 4);
    vt_buffer_append(out, type, 4);
    vt_buffer_append(out, data.data, data.size);
    uint8_t *check = vt_buffer_extend(out, 4);
    if (out->failed) return;
    vt_put_number(out->data + start, (uint32_t)data.size);
    vt_put_number(check, (uint32_t)crc32_z(0, out->data + start + 4, 4 + data.size));
}

static void put_head(vt_buffer *out, const vt_picture *picture, const vt_picture *form) {
    uint8_t header[13] = {[8] = (uint8_t)form->depth,
                          [9] = (uint8_t)((form->colour == COLOUR_RGB ? 2 : 0) | (form->alpha ? 4 : 0))};
    vt_put_number(header, form->width);
    vt_put_number(header + 4, form->height);
    vt_buffer_puts(out, "\x89PNG\r\n\x1A\n");
    put_chunk(out, "IHDR", (vt_bytes){header, sizeof header});
    vt_png_chunks_before_palette(picture, false, out);
    vt_png_chunks_after_palette(picture, false, out);
}

static void put_rows(vt_buffer *out, png_writer *self) {
    uint8_t *lines = self->lines.data;
    for (size_t at = self->lines.size; at-- > self->line_size;) lines[at] -= lines[at - self->line_size];
    for (size_t at = 0; at < self->lines.size; at += self->line_size) lines[at] = FILTER_UP;
    uLongf size = compressBound(self->lines.size);
    uint8_t *packed = malloc(size);
    if (packed && compress(packed, &size, lines, self->lines.size) == Z_OK)
        put_chunk(out, "IDAT", (vt_bytes){packed, size});
    else
        out->failed = true;
    free(packed);
    put_chunk(out, "IEND", (vt_bytes){0});
}

/* A Band of web/src/machines/uvc/calls.ts. */
static void show_rows(png_writer *self, const vt_picture *form) {
    size_t start = self->rows_shown * self->line_size;
    vt_reply_object("band");
    vt_reply_number("width", form->width);
    vt_reply_number("height", form->height);
    vt_reply_number("top", self->rows_shown);
    vt_reply_number("samples", vt_picture_samples(form));
    vt_reply_number("sampleSize", form->depth / 8.0);
    vt_reply_bytes("lines", (vt_bytes){self->lines.data + start, self->lines.size - start});
    vt_reply_close();
    vt_send_progress();
    self->rows_shown = self->rows;
    self->shown_at = vt_web_milliseconds();
}

static vt_status start(vt_renderer *renderer, const vt_picture *picture, vt_error *error) {
    vt_picture *form = &renderer->display.form;
    form->depth = form->depth > 8 ? 16 : 8;
    if (vt_picture_row_size(form) * form->height > LARGEST_PICTURE)
        return VT_FAIL(error, VT_LIMIT,
                       "the picture is past the page's limit of %d MiB; 'vitrine view' renders it",
                       LARGEST_PICTURE >> 20);
    if (!(renderer->png = calloc(1, sizeof *renderer->png))) return VT_FAIL_MEMORY(error);
    renderer->png->line_size = 1 + (size_t)vt_picture_row_size(form);
    renderer->png->shown_at = vt_web_milliseconds();
    put_head(&renderer->output.pending, picture, form);
    return VT_OK;
}

vt_status vt_render_png_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error) {
    vt_status status = renderer->png ? VT_OK : start(renderer, picture, error);
    if (status != VT_OK) return status;
    png_writer *self = renderer->png;
    vt_buffer_extend(&self->lines, 1);
    vt_display_row(&renderer->display, picture, row, &self->lines);
    if (self->lines.failed) return VT_FAIL_MEMORY(error);
    if (++self->rows == picture->height)
        put_rows(&renderer->output.pending, self);
    else if (vt_web_milliseconds() - self->shown_at > MILLISECONDS_BETWEEN_BANDS)
        show_rows(self, &renderer->display.form);
    return VT_OK;
}

void vt_png_writer_free(png_writer *writer) {
    if (writer) vt_buffer_free(&writer->lines);
    free(writer);
}
