/* Turns PNG's IDAT chunks into rows: expands them, undoes the filters (9) and the interlace (8.2).
 *
 * A plain picture needs two lines of memory. The last pass of an interlaced one is its odd rows, whole; so
 * the first six passes are kept, and each even row is gathered from them when its turn comes. */
#include "../inflate.h"
#include "png.h"

enum { LAST_PASS = 6 };

typedef struct {
    uint32_t left, top, across, down; /* its first pixel, and the steps to the next */
    uint32_t width, height, line_size;
    uint8_t *lines; /* all of them, unless this is the last pass */
} png_pass;

typedef struct {
    png_file *png;
    png_pass passes[LAST_PASS + 1]; /* a plain picture has the last alone */
    uint32_t pass, line, filled;    /* what is being read; `filled` counts the filter's byte too */
    uint32_t filter, pixel_size;
    uint8_t *current, *above, *row;
    uint32_t rows_sent;
    bool data_ended, has_surplus, warned_of_index;
} png_pixels;

INLINE uint32_t distance(uint32_t a, uint32_t b) {
    return a > b ? a - b : b - a;
}

/* 9.4 */
INLINE uint32_t paeth(uint32_t left, uint32_t above, uint32_t corner) {
    uint32_t to_left = distance(above, corner), to_above = distance(left, corner);
    uint32_t to_corner = distance(left + above, 2 * corner);
    uint32_t nearer = to_left <= to_above ? left : above;
    return smaller(to_left, to_above) <= to_corner ? nearer : corner;
}

/* Filters work on each byte of a pixel apart, so one lane at a time keeps the neighbours in variables. */
static void unfilter_lane(uint32_t filter, uint8_t *at, const uint8_t *above, uint32_t size, uint32_t step) {
    uint32_t left = 0, corner = 0;
    if (filter == 1)
        for (uint32_t i = 0; i < size; i += step) at[i] = (uint8_t)(left += at[i]);
    if (filter == 2)
        for (uint32_t i = 0; i < size; i += step) at[i] = (uint8_t)(at[i] + above[i]);
    if (filter == 3)
        for (uint32_t i = 0; i < size; i += step) left = at[i] = (uint8_t)(at[i] + (left + above[i]) / 2);
    if (filter == 4)
        for (uint32_t i = 0; i < size; i += step) {
            uint32_t up = above[i];
            left = at[i] = (uint8_t)(at[i] + paeth(left, up, corner));
            corner = up;
        }
}

/* Puts the pixels of a pass's line in their places in the row, a sample of under 8 bits in a byte. */
static void spread(const png_pixels *self, const png_pass *pass, const uint8_t *line) {
    uint32_t depth = self->png->depth, size = self->pixel_size, step = pass->across * size;
    uint8_t *out = self->row + pass->left * size;
    if (depth >= 8) {
        for (uint32_t lane = 0, end = pass->line_size; lane < size; lane++)
            for (uint32_t from = lane, to = lane; from < end; from += size, to += step) out[to] = line[from];
        return;
    }
    for (uint32_t x = 0, width = pass->width, bits = 0; x < width; x++, out += step) {
        if (x * depth % 8 == 0) bits = *line++;
        bits = bits % 256 << depth;
        *out = (uint8_t)(bits / 256);
    }
}

static void finish_row(png_pixels *self, const uint8_t *samples) {
    const png_file *png = self->png;
    if (png->colour == COLOUR_PALETTE && png->palette_size < 1u << png->depth && !self->warned_of_index) {
        uint32_t x = 0;
        while (x < png->width && samples[x] < png->palette_size) x++;
        self->warned_of_index = x < png->width;
        if (self->warned_of_index) warn("pixels beyond the end of the palette are black", png->chunk.offset);
    }
    send_row(samples, png->width * self->pixel_size);
    self->rows_sent++;
}

static void send_even_row(png_pixels *self) {
    uint32_t y = self->rows_sent;
    for (const png_pass *pass = self->passes; pass < self->passes + LAST_PASS; pass++)
        if (pass->height && y % pass->down == pass->top)
            spread(self, pass, pass->lines + (size_t)(y / pass->down) * pass->line_size);
    finish_row(self, self->row);
}

static void pass_over_finished_passes(png_pixels *self) {
    while (self->pass <= LAST_PASS && self->line == self->passes[self->pass].height) {
        if (self->line) fill_bytes(self->above, 0, self->passes[LAST_PASS].line_size);
        self->pass++;
        self->line = 0;
    }
}

static void finish_line(png_pixels *self) {
    const png_pass *pass = &self->passes[self->pass];
    uint8_t *line = self->current;
    if (self->filter > 4) damaged("a row has an unknown filter", self->png->chunk.offset);
    for (uint32_t lane = 0; lane < self->pixel_size; lane++)
        unfilter_lane(self->filter, line + lane, self->above + lane, pass->line_size, self->pixel_size);
    if (self->pass < LAST_PASS) {
        copy_bytes(pass->lines + (size_t)self->line * pass->line_size, line, pass->line_size);
    } else {
        if (self->png->interlaced) send_even_row(self);
        if (self->png->depth < 8) spread(self, pass, line);
        finish_row(self, self->png->depth < 8 ? self->row : line);
    }
    self->current = self->above;
    self->above = line;
    self->filled = 0;
    self->line++;
    pass_over_finished_passes(self);
}

static bool take_expanded(void *context, span bytes) {
    png_pixels *self = context;
    while (bytes.size && self->pass <= LAST_PASS) {
        uint32_t size = 1 + self->passes[self->pass].line_size;
        uint32_t count = self->filled ? smaller(bytes.size, size - self->filled) : 1;
        if (self->filled)
            copy_bytes(self->current + self->filled - 1, bytes.data, count);
        else
            self->filter = *bytes.data;
        bytes = span_from(bytes, count);
        self->filled += count;
        if (self->filled == size) finish_line(self);
    }
    if (bytes.size) self->has_surplus = true;
    return true;
}

static span give_compressed(void *context) {
    png_pixels *self = context;
    png_file *png = self->png;
    while (!self->data_ended && !png->chunk.left) {
        chunk_end(png);
        png_chunk last = png->chunk;
        chunk_begin(png);
        self->data_ended = png->chunk.type != IDAT;
        if (self->data_ended) png->chunk = last; /* for the offset in messages */
    }
    return chunk_read_some(png);
}

static void plan_passes(png_pixels *self) {
    static const uint8_t adam7[LAST_PASS + 1][4] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                                    {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
    static const uint8_t plain[4] = {0, 0, 1, 1};
    const png_file *png = self->png;
    for (uint32_t i = png->interlaced ? 0 : LAST_PASS; i <= LAST_PASS; i++) {
        const uint8_t *grid = png->interlaced ? adam7[i] : plain;
        png_pass *pass = &self->passes[i];
        *pass = (png_pass){.left = grid[0], .top = grid[1], .across = grid[2], .down = grid[3]};
        if (png->width <= pass->left) continue;
        pass->width = divide_up(png->width - pass->left, pass->across);
        pass->height = png->height > pass->top ? divide_up(png->height - pass->top, pass->down) : 0;
        pass->line_size = divide_up(pass->width * png->samples * png->depth, 8);
        if (i < LAST_PASS) pass->lines = allocate((uint64_t)pass->height * pass->line_size);
    }
}

void png_send_rows(png_file *png) {
    png_pixels self = {.png = png, .pixel_size = divide_up(png->samples * png->depth, 8)};
    plan_passes(&self);
    self.current = allocate(self.passes[LAST_PASS].line_size);
    self.above = allocate(self.passes[LAST_PASS].line_size);
    if (png->interlaced || png->depth < 8) self.row = allocate((uint64_t)png->width * self.pixel_size);
    pass_over_finished_passes(&self);

    reader_seek(&png->in, png->data_offset);
    chunk_begin(png);
    const char *fault = inflate_zlib(&(inflate_io){&self, give_compressed, take_expanded});
    uint64_t offset = reader_offset(&png->in);
    while (give_compressed(&self).size) continue; /* a wrong CRC is the likelier cause, so it comes first */
    if (fault) damaged(fault, offset);
    if (self.pass <= LAST_PASS) damaged("the pixels end before the last row", offset);
    if (self.has_surplus) warn("data after the last row is passed over", offset);
    if (self.rows_sent < png->height) send_even_row(&self);
}
