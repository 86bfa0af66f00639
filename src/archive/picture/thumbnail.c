/* Averages a picture into a grid of cells, lays it on a chequered ground and turns it upright. */
#include "archive/picture/thumbnail.h"

#include "archive/kind.h"
#include "base/numbers.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

enum { SIDE = 160, ROWS_FOR_A_CELL = 8, SQUARE = 8, QUALITY = 80 };

typedef struct vt_thumbnail_cell {
    uint64_t colour[3]; /* weighted by opacity */
    uint64_t opacity, pixels;
} cell;

static void begin(vt_thumbnail *self, const vt_picture *picture) {
    uint64_t longer = vt_most(SIDE, vt_most(picture->width, picture->height));
    self->width = (uint32_t)vt_most(1, (picture->width * (uint64_t)SIDE + longer / 2) / longer);
    self->height = (uint32_t)vt_most(1, (picture->height * (uint64_t)SIDE + longer / 2) / longer);
    self->cells = calloc((size_t)self->width * self->height, sizeof(cell));
    self->display = vt_display_of(picture);
    self->display.form.depth = 8;
}

static void add_pixels(vt_thumbnail *self, cell *line) {
    const vt_picture *form = &self->display.form;
    size_t samples = vt_picture_samples(form), step = form->colour == COLOUR_RGB;
    const uint8_t *pixel = self->row.data;
    for (uint64_t x = 0; x < form->width; x++, pixel += samples) {
        cell *to = &line[x * self->width / form->width];
        uint64_t opacity = form->alpha ? pixel[samples - 1] : 255;
        for (size_t i = 0; i < 3; i++) to->colour[i] += opacity * pixel[i * step];
        to->opacity += opacity;
        to->pixels++;
    }
}

/* The cell that is shown at this place, by the eight orientations of TIFF and Exif. */
static const cell *cell_at(const vt_thumbnail *self, uint32_t orientation, uint32_t x, uint32_t y) {
    uint32_t column = orientation > 4 ? y : x, line = orientation > 4 ? x : y;
    if (orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8)
        column = self->width - 1 - column;
    if (orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7)
        line = self->height - 1 - line;
    return &self->cells[(size_t)line * self->width + column];
}

static void write_rows(const vt_thumbnail *self, uint32_t orientation, struct jpeg_compress_struct *jpeg) {
    for (uint32_t y = 0; y < jpeg->image_height; y++) {
        JSAMPLE samples[3 * SIDE], *next = samples;
        for (uint32_t x = 0; x < jpeg->image_width; x++) {
            const cell *from = cell_at(self, orientation, x, y);
            uint64_t whole = 255 * vt_most(1, from->pixels),
                     ground = (x / SQUARE + y / SQUARE) % 2 ? 204 : 240;
            for (size_t i = 0; i < 3; i++)
                *next++ = (JSAMPLE)((from->colour[i] + (whole - from->opacity) * ground + whole / 2) / whole);
        }
        jpeg_write_scanlines(jpeg, (JSAMPROW[]){samples}, 1);
    }
}

typedef struct {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf failure;
    unsigned char *file;
    unsigned long size;
} encoder;

static void on_error(j_common_ptr jpeg) {
    longjmp(((encoder *)jpeg)->failure, 1);
}

static bool encode(const vt_thumbnail *self, uint32_t orientation, encoder *to) {
    struct jpeg_compress_struct *jpeg = &to->jpeg;
    jpeg->err = jpeg_std_error(&to->errors);
    to->errors.error_exit = on_error;
    if (setjmp(to->failure)) return false;
    jpeg_create_compress(jpeg);
    jpeg_mem_dest(jpeg, &to->file, &to->size);
    jpeg->image_width = orientation > 4 ? self->height : self->width;
    jpeg->image_height = orientation > 4 ? self->width : self->height;
    jpeg->input_components = 3;
    jpeg->in_color_space = JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    jpeg->optimize_coding = TRUE;
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1; /* keeps thin lines in colour */
    jpeg_start_compress(jpeg, TRUE);
    write_rows(self, orientation, jpeg);
    jpeg_finish_compress(jpeg);
    return true;
}

static void finish(const vt_thumbnail *self, const vt_picture *picture, vt_buffer *out) {
    vt_bytes orientation = vt_picture_find(picture, TAG_ORIENTATION);
    encoder to = {0};
    if (encode(self, orientation.size ? vt_get_number(orientation, 0) : 1, &to)) {
        vt_buffer_append(out, to.file, to.size);
        free(to.file);
    } else {
        out->failed = true;
    }
    jpeg_destroy_compress(&to.jpeg);
}

void vt_thumbnail_add_row(vt_thumbnail *thumbnail, const vt_picture *picture, vt_bytes row, vt_buffer *out) {
    if (!thumbnail->rows) begin(thumbnail, picture);
    uint64_t y = thumbnail->rows++;
    if (y % vt_most(1, picture->height / thumbnail->height / ROWS_FOR_A_CELL) == 0) {
        vt_buffer_truncate(&thumbnail->row, 0);
        vt_display_row(&thumbnail->display, picture, row, &thumbnail->row);
        out->failed |= !thumbnail->cells || thumbnail->row.failed;
        size_t line = (size_t)(y * thumbnail->height / picture->height);
        if (!out->failed) add_pixels(thumbnail, thumbnail->cells + line * thumbnail->width);
    }
    if (thumbnail->rows == picture->height && !out->failed) finish(thumbnail, picture, out);
}

void vt_thumbnail_free(vt_thumbnail *thumbnail) {
    free(thumbnail->cells);
    vt_buffer_free(&thumbnail->row);
}
