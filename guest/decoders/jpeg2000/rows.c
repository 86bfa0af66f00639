/* Makes the rows of the view from one row of tiles at a time: undoes the colour transform and the level shift
 * (annex G), and repeats the samples of a component that is coarser than the pixels. */
#include "jp2.h"
#include "tile.h"

/* The current row of a component, across all tiles. Signed samples are offset just as the others are. */
typedef struct {
    area extent;
    uint16_t *samples;
    uint32_t *columns; /* the sample under each pixel; NULL if there is one for each */
    uint32_t next_y;
} plane;

typedef struct {
    const jp2_file *file;
    plane *planes;
    tile *tiles;
    uint16_t *spread; /* one channel of a row */
} assembler;

typedef struct {
    uint32_t offset, shift, largest;
} rounding;

static rounding rounding_of(const codestream *stream, const tile *from, uint32_t c) {
    uint32_t shift = from->components[c].reversible ? 0 : fraction_bits(stream);
    uint32_t range = 1u << stream->components[c].depth;
    return (rounding){((range + 1) << shift) / 2, shift, range - 1};
}

INLINE uint16_t sample_of(coefficient value, rounding by) {
    uint32_t raised = value + by.offset, sample = raised >> by.shift;
    return (uint16_t)(sample <= by.largest ? sample : raised >> 31 ? 0 : by.largest);
}

/* G.2.2 and G.3.2 */
INLINE void unmix(bool reversible, const coefficient *const in[3], uint16_t *const out[3],
                  const rounding by[3], uint32_t count) {
    const coefficient *luma = in[0], *blue = in[1], *red = in[2];
    uint16_t *r = out[0], *g = out[1], *b = out[2];
    const rounding by_r = by[0], by_g = by[1], by_b = by[2];
    for (uint32_t x = 0; x < count; x++) {
        coefficient y = luma[x], cb = blue[x], cr = red[x];
        coefficient green = reversible ? y - shift_down(cb + cr, 2)
                                       : y - multiply(cb, FACTOR(0.34413)) - multiply(cr, FACTOR(0.71414));
        r[x] = sample_of(reversible ? green + cr : y + multiply(cr, FACTOR(1.402)), by_r);
        g[x] = sample_of(green, by_g);
        b[x] = sample_of(reversible ? green + cb : y + multiply(cb, FACTOR(1.772)), by_b);
    }
}

/* Takes a tile's next row of a component. The first brings the next two with it if they are mixed. */
static void take_tile_row(const assembler *self, const tile *from, uint32_t c) {
    uint32_t count = from->mixes_colours && c < 3 ? 3 : 1;
    const tile_component *parts = &from->components[c];
    area extent = parts->resolutions[parts->levels].extent;
    if (is_empty(extent) || (count == 3 && c > 0)) return;
    const coefficient *in[3];
    uint16_t *out[3];
    rounding by[3];
    for (uint32_t i = 0; i < count; i++) {
        in[i] = next_resolution_row(&parts[i].resolutions[parts[i].levels]);
        out[i] = self->planes[c + i].samples + (extent.x0 - self->planes[c + i].extent.x0);
        by[i] = rounding_of(&self->file->stream, from, c + i);
    }
    if (count == 1)
        for (uint32_t x = 0; x < width_of(extent); x++) out[0][x] = sample_of(in[0][x], by[0]);
    else if (parts->reversible)
        unmix(true, in, out, by, width_of(extent));
    else
        unmix(false, in, out, by, width_of(extent));
}

/* A pixel takes the sample at or before it, or at the picture's edge the first one. */
static void update_plane(assembler *self, uint32_t c, uint32_t y) {
    const codestream *stream = &self->file->stream;
    plane *own = &self->planes[c];
    if (larger(y * self->file->dy / stream->components[c].dy, own->extent.y0) < own->next_y) return;
    if (own->next_y++ >= quotient_up(self->tiles->extent.y1, stream->components[c].dy))
        unsupported("a first row of tiles in which a component has no samples", stream->start);
    for (uint32_t i = 0; i < stream->tiles_across; i++) take_tile_row(self, &self->tiles[i], c);
}

static const uint16_t *channel_row(const assembler *self, const channel *which) {
    const plane *own = &self->planes[which->component];
    const uint16_t *samples = own->samples;
    uint32_t width = width_of(self->file->pixels);
    if (own->columns) {
        for (uint32_t x = 0; x < width; x++) self->spread[x] = samples[own->columns[x]];
        samples = self->spread;
    }
    if (!which->levels) return samples;
    for (uint32_t x = 0; x < width; x++) self->spread[x] = which->levels[samples[x]];
    return self->spread;
}

static void put_channel(const assembler *self, uint32_t index, uint8_t *row) {
    const uint16_t *from = channel_row(self, &self->file->channels[index]);
    const uint16_t *end = from + width_of(self->file->pixels);
    uint32_t count = self->file->channel_count;
    if (self->file->depth <= 8) {
        for (uint32_t at = index; from < end; at += count) row[at] = (uint8_t)*from++;
        return;
    }
    for (uint32_t at = 2 * index; from < end; at += 2 * count) {
        uint32_t sample = *from++;
        row[at] = (uint8_t)(sample >> 8);
        row[at + 1] = (uint8_t)sample;
    }
}

static void open_plane(plane *self, const jp2_file *file, const component *samples) {
    self->extent = samples_in(file->stream.image, samples->dx, samples->dy);
    self->next_y = self->extent.y0;
    self->samples = allocate(width_of(self->extent) * sizeof *self->samples);
    if (samples->dx == file->dx) return;
    self->columns = allocate(width_of(file->pixels) * sizeof *self->columns);
    for (uint32_t x = file->pixels.x0; x < file->pixels.x1; x++)
        self->columns[x - file->pixels.x0] =
            larger(x * file->dx / samples->dx, self->extent.x0) - self->extent.x0;
}

void send_rows(const jp2_file *file) {
    const codestream *stream = &file->stream;
    uint32_t width = width_of(file->pixels), size = width * file->channel_count * divide_up(file->depth, 8);
    uint8_t *row = allocate(size);
    assembler self = {.file = file,
                      .planes = allocate(stream->component_count * sizeof(plane)),
                      .tiles = allocate(stream->tiles_across * sizeof(tile)),
                      .spread = allocate(width * sizeof(uint16_t))};
    for (uint32_t c = 0; c < stream->component_count; c++)
        open_plane(&self.planes[c], file, &stream->components[c]);
    for (uint32_t index = 0, y = file->pixels.y0; index < stream->tiles_across * stream->tiles_down;) {
        close_tiles();
        for (uint32_t i = 0; i < stream->tiles_across; i++) open_tile(stream, index++, &self.tiles[i]);
        for (; y < quotient_up(self.tiles->extent.y1, file->dy); y++) {
            for (uint32_t c = 0; c < stream->component_count; c++) update_plane(&self, c, y);
            for (uint32_t i = 0; i < file->channel_count; i++) put_channel(&self, i, row);
            send_row(row, size);
        }
    }
}
