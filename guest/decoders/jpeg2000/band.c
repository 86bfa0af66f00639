/* Gives the rows of a band: decodes one row of code-blocks at a time, and undoes the region's shift (H.1) and
 * the quantisation (E.1). A coefficient whose last planes are absent is put in the middle of its range. */
#include "passes.h"

typedef struct {
    uint32_t region_shift, shift;
    uint64_t factor, rounding;
} quantiser;

/* Without quantisation the half is dropped, which leaves a fully decoded coefficient exact. */
static quantiser quantiser_of(const band *owner) {
    quantiser self = {.region_shift = smaller(owner->region_shift, 63), .shift = 1, .factor = 1};
    if (owner->reversible) return self;
    self.shift = owner->step_shift < 0 ? (uint32_t)-owner->step_shift : 0;
    self.factor = (uint64_t)owner->step << (owner->step_shift < 0 ? 0 : owner->step_shift);
    self.rounding = (UINT64_C(1) << self.shift) / 2;
    return self;
}

INLINE coefficient dequantise(const quantiser *by, uint64_t value) {
    uint64_t halves = value % NEGATIVE, in_region = halves >> by->region_shift;
    if (in_region > 1) halves = in_region;
    coefficient magnitude = (coefficient)((halves * by->factor + by->rounding) >> by->shift);
    return magnitude * (1 - 2 * (uint32_t)(value / NEGATIVE));
}

static void place_block(const band *self, const code_block *block, area place) {
    const quantiser by = quantiser_of(self);
    uint32_t width = width_of(place), stride = width_of(self->extent);
    const column *at = decode_block(self, block, width, height_of(place));
    for (uint32_t y = 0; y < height_of(place); y += 4, at += 2) {
        coefficient *out = self->rows + y * stride + (place.x0 - self->extent.x0);
        for (const column *end = at + width; at < end; at++, out++) {
            uint64_t flags = at->flags;
            if (!(flags & ALL_FOUR(SIGNIFICANT))) continue;
            UNROLLED for (uint32_t row = 0; row < 4; row++) {
                if (flags >> 16 * row & SIGNIFICANT) out[row * stride] = dequantise(&by, at->values[row]);
            }
        }
    }
}

static void decode_blocks(band *self, uint32_t y) {
    uint64_t count =
        (uint64_t)width_of(self->extent) * smaller(height_of(self->extent), 1u << self->block_y_bits);
    if (!self->rows) self->rows = tile_memory(count, sizeof(coefficient));
    show_progress((uint32_t)count);
    fill_bytes(self->rows, 0, (size_t)count * sizeof(coefficient));
    const code_block *block = self->blocks + (y - self->grid.y0) * width_of(self->grid);
    for (uint32_t x = self->grid.x0; x < self->grid.x1; x++, block++)
        if (block->passes)
            place_block(self, block, cell_within(self->extent, x, y, self->block_x_bits, self->block_y_bits));
    self->next_row = 0;
}

const coefficient *next_band_row(band *self) {
    uint32_t y = self->next_y++;
    if (!self->rows || y % (1u << self->block_y_bits) == 0) decode_blocks(self, y >> self->block_y_bits);
    return self->rows + self->next_row++ * width_of(self->extent);
}
