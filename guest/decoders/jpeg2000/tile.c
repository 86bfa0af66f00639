/* Divides a tile into components, resolutions, bands, precincts and code-blocks (B.3 to B.7). */
#include "tile.h"

enum { SLAB_SIZE = 1 << 18 };

typedef struct slab {
    struct slab *next;
    uint8_t *bytes;
    uint64_t size, used;
} slab;

/* The decoder can give no memory back, so each row of tiles takes over that of the row before. */
static slab *first_slab, *current_slab;

void *tile_memory(uint64_t count, uint32_t size) {
    if (count > UINT32_MAX) too_large("the file needs more memory than the decoder can have", 0);
    uint64_t wanted = (count * size + 7) / 8 * 8;
    slab **link = current_slab ? &current_slab : &first_slab;
    while (*link && wanted > (*link)->size - (*link)->used) link = &(*link)->next;
    if (!*link) {
        *link = allocate(sizeof **link);
        (*link)->size = wanted > SLAB_SIZE ? wanted : SLAB_SIZE;
        (*link)->bytes = allocate((*link)->size);
    }
    slab *found = *link;
    if (wanted < SLAB_SIZE / 16) current_slab = found; /* the slabs before it are as good as full */
    found->used += wanted;
    return found->bytes + (found->used - wanted);
}

void close_tiles(void) {
    for (slab *each = first_slab; each; each = each->next) {
        fill_bytes(each->bytes, 0, (size_t)each->used);
        each->used = 0;
    }
    current_slab = NULL;
}

static uint32_t held_between(uint64_t value, uint32_t low, uint32_t high) {
    return value < low ? low : value > high ? high : (uint32_t)value;
}

static area part_of(area bounds, uint64_t x, uint64_t y, uint32_t width, uint32_t height) {
    return (area){held_between(x, bounds.x0, bounds.x1), held_between(y, bounds.y0, bounds.y1),
                  held_between(x + width, bounds.x0, bounds.x1),
                  held_between(y + height, bounds.y0, bounds.y1)};
}

area cell_within(area bounds, uint32_t x, uint32_t y, uint32_t x_bits, uint32_t y_bits) {
    return part_of(bounds, (uint64_t)x << x_bits, (uint64_t)y << y_bits, 1u << x_bits, 1u << y_bits);
}

area samples_in(area whole, uint32_t dx, uint32_t dy) {
    return (area){quotient_up(whole.x0, dx), quotient_up(whole.y0, dy), quotient_up(whole.x1, dx),
                  quotient_up(whole.y1, dy)};
}

/* The cells of a grid that an area touches. */
static area cells_over(area a, uint32_t x_bits, uint32_t y_bits) {
    if (is_empty(a)) return (area){0};
    return (area){a.x0 >> x_bits, a.y0 >> y_bits, halve_up(a.x1, x_bits), halve_up(a.y1, y_bits)};
}

/* The even columns or rows of a resolution make its low-pass bands, and the odd ones the high-pass. */
static area band_extent(area whole, uint32_t orientation) {
    uint32_t x_up = !(orientation & HL), y_up = !(orientation & LH);
    return (area){whole.x0 / 2 + (whole.x0 & x_up), whole.y0 / 2 + (whole.y0 & y_up),
                  whole.x1 / 2 + (whole.x1 & x_up), whole.y1 / 2 + (whole.y1 & y_up)};
}

static void lay_out_band(band *self, const resolution *level, const block_coding *rules) {
    uint32_t halved = level->lower != NULL;
    self->extent = halved ? band_extent(level->extent, self->orientation) : level->extent;
    self->next_y = self->extent.y0;
    self->style = rules->style;
    self->reversible = rules->reversible;
    self->block_x_bits = smaller(rules->block_x_bits, level->precinct_x_bits - halved);
    self->block_y_bits = smaller(rules->block_y_bits, level->precinct_y_bits - halved);
    self->grid = cells_over(self->extent, self->block_x_bits, self->block_y_bits);
    self->blocks = tile_memory((uint64_t)width_of(self->grid) * height_of(self->grid), sizeof *self->blocks);
    self->trees = tile_memory(level->precinct_count, sizeof(tag_node *));
}

static void lay_out_resolution(resolution *self, area whole, const block_coding *rules, uint32_t r) {
    uint32_t bits = rules->levels - r;
    self->extent = (area){halve_up(whole.x0, bits), halve_up(whole.y0, bits), halve_up(whole.x1, bits),
                          halve_up(whole.y1, bits)};
    self->lower = r ? self - 1 : NULL;
    self->precinct_x_bits = rules->precinct_bits[r] % 16;
    self->precinct_y_bits = rules->precinct_bits[r] / 16;
    self->precincts = cells_over(self->extent, self->precinct_x_bits, self->precinct_y_bits);
    uint64_t count = (uint64_t)width_of(self->precincts) * height_of(self->precincts);
    self->precinct_count = held_between(count, 0, UINT32_MAX); /* so many are refused for their memory */
    self->band_count = r ? 3 : 1;
    for (uint32_t b = 0; b < self->band_count; b++) {
        self->bands[b].orientation = r ? HL + b : LL;
        lay_out_band(&self->bands[b], self, rules);
    }
}

/* E.1. The step leaves out the band's gain, which wavelet.c applies, so all bands have the same range. */
static void set_quantiser(band *self, const quantisation *given, uint32_t index, uint32_t range_bits) {
    uint32_t exponent = given->steps[index] / 2048, mantissa = given->steps[index] % 2048;
    self->planes = larger(given->guard_bits + exponent, 1) - 1 + self->region_shift;
    self->step = 2048 + mantissa;
    self->step_shift = (int32_t)range_bits - (int32_t)exponent - 12;
}

static void lay_out_component(const codestream *stream, const coding *rules, uint32_t c, tile *whole) {
    const component *samples = &stream->components[c];
    tile_component *self = &whole->components[c];
    self->levels = rules->blocks[c].levels;
    self->reversible = rules->blocks[c].reversible;
    self->resolutions = tile_memory(self->levels + 1, sizeof *self->resolutions);
    for (uint32_t r = 0, index = 0; r <= self->levels; r++) {
        resolution *level = &self->resolutions[r];
        lay_out_resolution(level, samples_in(whole->extent, samples->dx, samples->dy), &rules->blocks[c], r);
        for (band *each = level->bands; each < level->bands + level->band_count; each++) {
            each->region_shift = rules->region_shifts[c];
            set_quantiser(each, &rules->quantisers[c], index++, samples->depth + fraction_bits(stream));
        }
    }
}

static void check_coding(const codestream *stream, coding *rules, uint64_t offset) {
    const component *all = stream->components;
    for (uint32_t c = 0; c < stream->component_count; c++)
        if (rules->quantisers[c].count <= 3 * rules->blocks[c].levels)
            damaged("a band has no quantisation step", offset);
    if (rules->mixes_colours && stream->component_count < 3) {
        warn("a colour transform of fewer than three components has no effect", offset);
        rules->mixes_colours = false;
    }
    for (uint32_t c = 1; c < 3 && rules->mixes_colours; c++)
        if (all[c].dx != all[0].dx || all[c].dy != all[0].dy ||
            rules->blocks[c].reversible != rules->blocks[0].reversible)
            damaged("the components of a colour transform differ in spacing or wavelet", offset);
}

/* A narrow tile may fall between the samples of every component. */
static bool has_samples(const codestream *stream, area extent) {
    for (const component *c = stream->components; c < stream->components + stream->component_count; c++)
        if (!is_empty(samples_in(extent, c->dx, c->dy))) return true;
    return false;
}

void open_tile(const codestream *stream, uint32_t index, tile *self) {
    const tile_parts *parts = &stream->tiles[index];
    coding rules = stream->defaults;
    for (const tile_part *part = parts->first; part; part = part->next)
        read_coding(stream, &part->segments, &rules);
    check_coding(stream, &rules, parts->first ? parts->first->start : stream->start);
    self->mixes_colours = rules.mixes_colours;
    self->extent = part_of(stream->image, stream->tile_x0 + index % stream->tiles_across * stream->tile_width,
                           stream->tile_y0 + index / stream->tiles_across * stream->tile_height,
                           stream->tile_width, stream->tile_height);
    for (uint32_t c = 0; c < stream->component_count; c++) lay_out_component(stream, &rules, c, self);
    if (parts->first)
        read_packets(stream, parts, &rules, self);
    else if (has_samples(stream, self->extent))
        damaged("a tile is missing", stream->end);
}
