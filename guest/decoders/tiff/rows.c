/* Puts a picture's rows together from its tiles and planes, and sends them.
 *
 * Small tiles are expanded one after the other into a band of rows as high as they are. Large ones each have
 * a stream, and advance a row at a time. So a tile never costs much more than BAND_TILE_BYTES. */
#include "tiff.h"

enum { BAND_TILE_BYTES = 1 << 18, MAX_PICKS = 5 };

typedef enum { AS_STORED, INVERTED, FROM_YCBCR, FROM_PALETTE } conversion;

typedef struct {
    const tiff_page *page;
    uint32_t picks[MAX_PICKS], count; /* which of the page's samples the picture has */
    conversion conversion;
    tiff_matrix matrix;
    span palette;
    uint32_t sample_size, row_size; /* in bytes */
    uint32_t planes;                /* that are read */
    bool is_whole;                  /* a pixel of a tile is a pixel of the picture */
} picture;

/* Streams keep their memory from one page to the next. */
static tiff_stream *stream_at(uint32_t index) {
    static byte_list all;
    while (all.size <= index * sizeof(tiff_stream *))
        *(tiff_stream **)list_extend(&all, sizeof(tiff_stream *)) = allocate(sizeof(tiff_stream));
    return ((tiff_stream **)all.data)[index];
}

/* The largest sample less another is that sample with its bits turned over. */
static void invert(const picture *self, uint8_t *row) {
    uint32_t largest = (1u << self->page->depth) - 1, count = self->row_size / self->sample_size, done = 0;
    bool is_wide = self->sample_size == 2;
    if (self->count == 1 && !is_wide) {
        for (uint64_t word, all = largest * UINT64_C(0x0101010101010101); done + 8 <= count; done += 8) {
            copy_bytes(&word, row + done, 8);
            word = all - word;
            copy_bytes(row + done, &word, 8);
        }
    }
    for (; done < count; done += self->count)
        tiff_set_sample(row, done, is_wide, largest - tiff_sample(row, done, is_wide));
}

/* The view has no alpha beside an index, so the index gives way to its colour, at 16 bits. */
static void send_coloured_row(const picture *self, const uint8_t *row) {
    static byte_list room;
    uint32_t width = self->page->width, largest = (1u << self->page->depth) - 1;
    uint8_t *out = tiff_room(&room, UINT64_C(8) * width);
    bool is_wide = self->sample_size == 2;
    for (uint32_t x = 0; x < width; x++) {
        copy_bytes(out + 8 * (size_t)x, self->palette.data + 8 * (size_t)tiff_sample(row, 2 * x, is_wide), 8);
        uint32_t alpha = tiff_sample(row, 2 * x + 1, is_wide);
        tiff_set_sample(out, 4 * x + 3, true, (alpha * 65535 + largest / 2) / largest);
    }
    send_row(out, 8 * width);
}

static void finish_row(const picture *self, uint8_t *row) {
    if (self->conversion == INVERTED) invert(self, row);
    if (self->conversion == FROM_YCBCR) tiff_convert_ycbcr(self->page, &self->matrix, row);
    if (self->conversion == FROM_PALETTE)
        send_coloured_row(self, row);
    else
        send_row(row, self->row_size);
}

INLINE void copy_apart(uint8_t *to, uint32_t to_step, const uint8_t *from, uint32_t from_step, uint32_t count,
                       uint32_t size) {
    for (; count; count--, to += to_step, from += from_step) copy_bytes(to, from, size);
}

/* Puts a row of a tile in its place in a row of the picture. */
static void place(const picture *self, uint32_t plane, uint32_t column, const uint8_t *samples,
                  uint8_t *row) {
    const tiff_page *page = self->page;
    uint32_t left = column * page->tile_width, width = smaller(page->tile_width, page->width - left);
    uint32_t size = self->sample_size, to_step = self->count * size, from_step = tiff_stride(page) * size;
    row += (size_t)left * to_step;
    if (self->is_whole) {
        copy_bytes(row, samples, (size_t)width * to_step);
        return;
    }
    for (size_t i = plane; i < (page->is_planar ? plane + 1 : self->count); i++) {
        const uint8_t *from = page->is_planar ? samples : samples + (size_t)self->picks[i] * size;
        if (size == 1)
            copy_apart(row + i, to_step, from, from_step, width, 1);
        else
            copy_apart(row + 2 * i, to_step, from, from_step, width, 2);
    }
}

/* The samples of row y from the tile in that plane and column. Rows come in order. */
static uint8_t *tile_row(const picture *self, tiff_stream *stream, uint32_t plane, uint32_t column,
                         uint32_t y) {
    const tiff_page *page = self->page;
    uint32_t within = y % page->tile_height, height = smaller(page->tile_height, page->height - (y - within));
    if (within == 0) {
        uint32_t above =
            (page->is_planar ? self->picks[plane] : 0) * page->tiles_down + y / page->tile_height;
        tiff_open_tile(stream, page, above * page->tiles_across + column, height);
    }
    uint8_t *samples = tiff_next_samples(stream);
    if (within + 1 == height) tiff_close_tile(stream);
    return samples;
}

static void fill_band(const picture *self, uint32_t top, uint32_t rows, bool shares_stream, uint8_t *band) {
    for (uint32_t plane = 0, lane = 0; plane < self->planes; plane++) {
        for (uint32_t column = 0; column < self->page->tiles_across; column++, lane++) {
            tiff_stream *stream = stream_at(shares_stream ? 0 : lane);
            for (uint32_t y = 0; y < rows; y++)
                place(self, plane, column, tile_row(self, stream, plane, column, top + y),
                      band + (size_t)y * self->row_size);
            show_progress(rows * stream->row_size);
        }
    }
}

static void send_bands(const picture *self) {
    static byte_list room;
    const tiff_page *page = self->page;
    uint64_t tile_size =
        (uint64_t)page->tile_width * page->tile_height * tiff_stride(page) * self->sample_size;
    bool are_small = tile_size <= BAND_TILE_BYTES;
    uint32_t height = are_small ? smaller(page->tile_height, page->height) : 1;
    uint8_t *band = tiff_room(&room, (uint64_t)height * self->row_size);
    for (uint32_t top = 0; top < page->height; top += height) {
        uint32_t rows = smaller(height, page->height - top);
        fill_band(self, top, rows, are_small, band);
        for (uint32_t y = 0; y < rows; y++) finish_row(self, band + (size_t)y * self->row_size);
    }
}

static void send_rows(picture *self) {
    const tiff_page *page = self->page;
    self->sample_size = page->depth > 8 ? 2 : 1;
    self->row_size = page->width * self->count * self->sample_size;
    self->planes = page->is_planar ? self->count : 1;
    self->is_whole = self->count == tiff_stride(page);
    if (self->is_whole && page->tiles_across == 1)
        for (uint32_t y = 0; y < page->height; y++) finish_row(self, tile_row(self, stream_at(0), 0, 0, y));
    else
        send_bands(self);
}

static uint32_t choose_colour(picture *self) {
    const tiff_page *page = self->page;
    switch (page->photometric) {
    case PHOTO_WHITE_IS_ZERO:
        self->conversion = tiff_fax_inverts(page) ? AS_STORED : INVERTED;
        return COLOUR_GREY;
    case PHOTO_RGB: return COLOUR_RGB;
    case PHOTO_INKS: return COLOUR_CMYK;
    case PHOTO_PALETTE:
        self->palette = tiff_palette(page);
        if (page->alpha) self->conversion = FROM_PALETTE;
        return page->alpha ? COLOUR_RGB : COLOUR_PALETTE;
    case PHOTO_YCBCR:
        if (tiff_is_colour_jpeg(page)) return COLOUR_RGB;
        if (!tiff_make_matrix(page, &self->matrix)) return COLOUR_YCBCR;
        self->conversion = FROM_YCBCR;
        return COLOUR_RGB;
    default: return COLOUR_GREY;
    }
}

void tiff_send_page(const tiff_page *page) {
    picture self = {.page = page, .picks = {0, 1, 2, 3}, .count = page->colours};
    if (page->alpha) self.picks[self.count++] = page->alpha_sample;
    uint32_t colour = choose_colour(&self);
    send_header(page->width, page->height, colour, self.conversion == FROM_PALETTE ? 16 : page->depth,
                page->alpha);
    if (self.palette.data) send_property(TAG_PALETTE, self.palette, page->directory.offset);
    tiff_send_properties(page);
    send_rows(&self);
}

void tiff_send_sample(const tiff_page *page, uint32_t page_number, uint32_t sample) {
    picture self = {.page = page, .picks = {sample}, .count = 1};
    send_header(page->width, page->height, COLOUR_GREY, page->depth, ALPHA_NONE);
    tiff_send_sample_label(page, page_number, sample);
    tiff_send_geometry(&page->directory);
    send_rows(&self);
}
