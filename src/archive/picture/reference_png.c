/* Reads a PNG file with libpng, with no transformation. libpng reports an error by longjmp, so each step that
 * calls it sets the place to return to. */
#include "archive/picture/reference_png.h"

#include "base/numbers.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum { ANCILLARY_MEMORY = 3 * PICTURE_MAX_PROPERTY }; /* what libpng may hold of text and profiles */

typedef struct {
    vt_reference *reference;
    png_structp png;
    png_infop info;
    uint64_t offset;
    size_t ancillary_memory;
    vt_status status;
    vt_error *error;
    uint8_t *lines; /* as libpng packs them: one, or all of an interlaced picture */
    uint8_t *unpacked;
    uint32_t rows;
} png_reading;

static _Noreturn void fail(png_reading *self, vt_status status, const char *cause) {
    self->status = VT_FAIL(self->error, status, "%s", cause);
    png_longjmp(self->png, 1);
}

static void on_error(png_structp png, png_const_charp message) {
    fail(png_get_error_ptr(png), strstr(message, "memory") ? VT_LIMIT : VT_FAILED, message);
}

/* A chunk that libpng objects to is one that it may have dropped or mended. */
static void on_warning(png_structp png, png_const_charp message) {
    png_reading *self = png_get_error_ptr(png);
    (void)message;
    char chunk[5] = {0};
    vt_put_number((uint8_t *)chunk, png_get_io_chunk_type(png));
    self->reference->vouches &= ~vt_libpng_tags_of(chunk);
    if (strcmp(chunk, "IDAT") == 0) self->reference->has_doubts = true;
}

static void on_read(png_structp png, png_bytep into, size_t count) {
    png_reading *self = png_get_io_ptr(png);
    size_t got;
    if (!vt_read_at(self->reference->input, self->offset, into, count, &got))
        fail(self, VT_REFUSED, "the file cannot be read");
    if (got < count) fail(self, VT_FAILED, "the file ends too soon");
    self->offset += count;
}

static bool is_in_ancillary_chunk(png_structp png) {
    return png_get_io_chunk_type(png) >> 24 >= 'a';
}

static png_voidp on_allocate(png_structp png, png_alloc_size_t size) {
    png_reading *self = png_get_mem_ptr(png);
    if (!is_in_ancillary_chunk(png)) return malloc(size);
    if (size > PICTURE_MAX_PROPERTY || self->ancillary_memory + size > ANCILLARY_MEMORY) return NULL;
    void *block = malloc(size);
    self->ancillary_memory += malloc_usable_size(block);
    return block;
}

static void on_free(png_structp png, png_voidp block) {
    png_reading *self = png_get_mem_ptr(png);
    self->ancillary_memory -= vt_least(malloc_usable_size(block), self->ancillary_memory);
    free(block);
}

static void read_header(png_reading *self) {
    png_structp png = self->png;
    png_set_read_fn(png, self, on_read);
    png_set_user_limits(png, PICTURE_MAX_SIDE, PICTURE_MAX_SIDE);
    png_set_chunk_cache_max(png, PICTURE_MAX_PROPERTY_COUNT);
    png_set_chunk_malloc_max(png, 0);
    png_set_option(png, PNG_MAXIMUM_INFLATE_WINDOW, PNG_OPTION_ON);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_read_info(png, self->info);
    int type = png_get_color_type(png, self->info);
    self->reference->picture = (vt_picture){
        .width = png_get_image_width(png, self->info),
        .height = png_get_image_height(png, self->info),
        .colour = type == PNG_COLOR_TYPE_PALETTE ? COLOUR_PALETTE
                  : type & PNG_COLOR_MASK_COLOR  ? COLOUR_RGB
                                                 : COLOUR_GREY,
        .depth = png_get_bit_depth(png, self->info),
        .alpha = type & PNG_COLOR_MASK_ALPHA ? ALPHA_STRAIGHT : ALPHA_NONE,
    };
}

static vt_status open_png(vt_reference *reference, vt_error *error) {
    png_reading *self = reference->state = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    *self = (png_reading){.reference = reference, .error = error};
    reference->vouches = vt_libpng_tags_of(NULL);
    self->png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, self, on_error, on_warning, self, on_allocate,
                                         on_free);
    self->info = self->png ? png_create_info_struct(self->png) : NULL;
    if (!self->info) return VT_FAIL_MEMORY(error);
    if (!setjmp(png_jmpbuf(self->png))) read_header(self);
    return self->status;
}

static void start_rows(png_reading *self, bool interlaced, size_t line_size) {
    const vt_picture *picture = &self->reference->picture;
    uint32_t lines = interlaced ? picture->height : 1;
    if ((uint64_t)lines * line_size > VT_REFERENCE_MEMORY) fail(self, VT_LIMIT, "it would need over 8 GiB");
    self->lines = calloc(lines, line_size);
    self->unpacked = malloc(picture->width);
    if (!self->lines || !self->unpacked) fail(self, VT_LIMIT, "there is not enough memory");
    int passes = png_set_interlace_handling(self->png);
    png_start_read_image(self->png);
    for (int pass = 0; interlaced && pass < passes; pass++)
        for (uint32_t y = 0; y < lines; y++) png_read_row(self->png, self->lines + y * line_size, NULL);
}

static void next_row(png_reading *self) {
    const vt_picture *picture = &self->reference->picture;
    bool interlaced = png_get_interlace_type(self->png, self->info) != PNG_INTERLACE_NONE;
    size_t line_size = png_get_rowbytes(self->png, self->info), depth = picture->depth;
    if (!self->rows) start_rows(self, interlaced, line_size);
    if (!interlaced) png_read_row(self->png, self->lines, NULL);
    const uint8_t *line = self->lines + (interlaced ? self->rows * line_size : 0);
    self->rows++;
    self->reference->row = depth < 8 ? self->unpacked : line;
    for (size_t x = 0; depth < 8 && x < picture->width; x++)
        self->unpacked[x] = (uint8_t)((uint8_t)(line[x * depth / 8] << x * depth % 8) >> (8 - depth));
}

static vt_status read_png_row(vt_reference *reference, vt_error *error) {
    png_reading *self = reference->state;
    self->error = error;
    if (!setjmp(png_jmpbuf(self->png))) next_row(self);
    return self->status;
}

static vt_status finish_png(vt_reference *reference, vt_error *error) {
    png_reading *self = reference->state;
    self->error = error;
    if (setjmp(png_jmpbuf(self->png))) return self->status;
    png_read_end(self->png, self->info);
    vt_libpng_add_properties(reference, self->png, self->info);
    return VT_OK;
}

static void close_png(vt_reference *reference) {
    png_reading *self = reference->state;
    png_destroy_read_struct(&self->png, &self->info, NULL);
    free(self->lines);
    free(self->unpacked);
    free(self);
}

static void name_png(char *text, size_t size) {
    snprintf(text, size, "libpng %s", png_get_libpng_ver(NULL));
}

const vt_reference_library vt_libpng = {name_png,   open_png,  read_png_row,
                                        finish_png, close_png, .overlooks_damage = false};
