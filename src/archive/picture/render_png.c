/* Writes a picture as PNG through libpng: as it is if PNG has its form, else as grey or RGB. */
#include "archive/picture/png_metadata.h"
#include "archive/picture/render.h"

#include <png.h>
#include <stdlib.h>
#include <zlib.h>

typedef struct vt_png_writer {
    png_structp png;
    png_infop info;
    vt_error *error;
    bool as_it_is;
    uint32_t rows;
    vt_buffer scratch;
} png_writer;

static void on_error(png_structp png, png_const_charp message) {
    png_writer *self = png_get_error_ptr(png);
    vt_error_set(self->error, "libpng cannot write the picture: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libpng fixes the type */
static void on_write(png_structp png, png_bytep bytes, size_t count) {
    vt_buffer_append(png_get_io_ptr(png), bytes, count);
}

static void on_flush(png_structp png) {
    (void)png;
}

static bool png_has_form(const vt_picture *picture, const vt_display *display) {
    uint32_t depth = picture->depth;
    if (depth & (depth - 1) || picture->alpha == ALPHA_PREMULTIPLIED) return false;
    if (picture->colour == COLOUR_PALETTE)
        return depth <= 8 && display->form.depth == 8 && display->palette.size / 8 <= (size_t)1 << depth;
    return picture->colour <= COLOUR_RGB && (depth >= 8 || vt_picture_samples(picture) == 1);
}

static void set_header(png_writer *self, const vt_picture *form) {
    int type = form->colour == COLOUR_PALETTE ? PNG_COLOR_TYPE_PALETTE
               : form->colour == COLOUR_RGB   ? PNG_COLOR_TYPE_RGB
                                              : PNG_COLOR_TYPE_GRAY;
    png_set_user_limits(self->png, PICTURE_MAX_SIDE, PICTURE_MAX_SIDE);
    png_set_IHDR(self->png, self->info, form->width, form->height, (int)form->depth,
                 type | (form->alpha ? PNG_COLOR_MASK_ALPHA : 0), PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    /* The quickest settings that still compress well. Searching photographs for matches gains little. */
    bool is_continuous = form->colour != COLOUR_PALETTE && form->depth >= 8;
    png_set_filter(self->png, PNG_FILTER_TYPE_BASE, is_continuous ? PNG_FILTER_UP : PNG_FILTER_NONE);
    png_set_compression_level(self->png, Z_BEST_SPEED);
    png_set_compression_strategy(self->png, is_continuous ? Z_RLE : Z_DEFAULT_STRATEGY);
    png_set_compression_buffer_size(self->png, 1 << 16);
    png_set_check_for_invalid_index(self->png, 0);
}

static void set_palette(png_writer *self, const vt_picture *picture) {
    vt_bytes palette = vt_picture_find(picture, TAG_PALETTE);
    int count = (int)(palette.size / 8), with_opacity = 0;
    if (!count || count > PNG_MAX_PALETTE_LENGTH || picture->colour == COLOUR_GREY) return;
    png_color colours[PNG_MAX_PALETTE_LENGTH];
    png_byte opacities[PNG_MAX_PALETTE_LENGTH];
    for (int i = 0; i < count; i++) {
        const uint8_t *entry = palette.data + 8 * i;
        colours[i] = (png_color){entry[0], entry[2], entry[4]};
        opacities[i] = entry[6];
        if (entry[6] < 255) with_opacity = i + 1;
    }
    png_set_PLTE(self->png, self->info, colours, count);
    if (with_opacity && picture->colour == COLOUR_PALETTE)
        png_set_tRNS(self->png, self->info, opacities, with_opacity, NULL);
}

static void start(png_writer *self, vt_renderer *renderer, const vt_picture *picture) {
    vt_buffer *out = &renderer->output.pending;
    vt_picture *form = &renderer->display.form;
    self->as_it_is = png_has_form(picture, &renderer->display);
    form->depth = form->depth > 8 ? 16 : 8;
    png_set_write_fn(self->png, out, on_write, on_flush);
    set_header(self, self->as_it_is ? picture : form);
    if (self->as_it_is) set_palette(self, picture);
    png_write_info_before_PLTE(self->png, self->info);
    vt_png_chunks_before_palette(picture, self->as_it_is, out);
    png_write_info(self->png, self->info);
    vt_png_chunks_after_palette(picture, self->as_it_is, out);
    png_set_packing(self->png);
}

static void write_row(png_writer *self, vt_renderer *renderer, const vt_picture *picture, vt_bytes row) {
    if (!self->rows) start(self, renderer, picture);
    if (!self->as_it_is) {
        vt_buffer_truncate(&self->scratch, 0);
        vt_display_row(&renderer->display, picture, row, &self->scratch);
        if (self->scratch.failed) png_error(self->png, "out of memory");
    }
    png_write_row(self->png, self->as_it_is ? row.data : self->scratch.data);
    if (++self->rows == picture->height) png_write_end(self->png, NULL);
}

static vt_status try_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row) {
    if (setjmp(png_jmpbuf(renderer->png->png))) return VT_REFUSED;
    write_row(renderer->png, renderer, picture, row);
    return VT_OK;
}

static png_writer *new_writer(vt_error *error) {
    png_writer *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    self->error = error;
    self->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, self, on_error, on_warning);
    self->info = self->png ? png_create_info_struct(self->png) : NULL;
    return self;
}

vt_status vt_render_png_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error) {
    if (!renderer->png) renderer->png = new_writer(error);
    if (!renderer->png || !renderer->png->info) return VT_FAIL_MEMORY(error);
    renderer->png->error = error;
    return try_row(renderer, picture, row);
}

void vt_png_writer_free(png_writer *writer) {
    if (!writer) return;
    png_destroy_write_struct(&writer->png, &writer->info);
    vt_buffer_free(&writer->scratch);
    free(writer);
}
