/* The inverse wavelet transform (F.3), row by row. Each row of a resolution is interleaved from two bands and
 * lifted across at once. The steps down follow one another a row apart, in a ring of rows. */
#include "tile.h"

/* F.3.8. The steps of either wavelet change the even and the odd samples in turn. */
enum { UPDATE, PREDICT, DELTA, GAMMA, BETA, ALPHA };

#define K 1.230174104914001

INLINE coefficient lifted(uint32_t step, coefficient value, coefficient neighbours) {
    switch (step) {
    case UPDATE: return value - shift_down(neighbours + 2, 2);
    case PREDICT: return value + shift_down(neighbours, 1);
    case DELTA: return value - multiply(neighbours, FACTOR(0.443506852043971));
    case GAMMA: return value - multiply(neighbours, FACTOR(0.882911075530934));
    case BETA: return value + multiply(neighbours, FACTOR(0.052980118572961));
    default: return value + multiply(neighbours, FACTOR(1.586134342059924));
    }
}

/* Changes every other sample of a row that has room for one more at each end, where it is mirrored. */
INLINE void lift_across(uint32_t step, coefficient *row, area extent) {
    coefficient *at = row + (step + extent.x0) % 2, *end = row + width_of(extent);
    row[-1] = row[1];
    end[0] = end[-2];
    for (coefficient left = at[-1], right; at < end; at += 2, left = right) {
        right = at[1];
        *at = lifted(step, *at, left + right);
    }
}

/* Rows are numbered from 0 or 1, so that each is as even or odd as its coordinate. */
INLINE void lift_down(uint32_t step, const resolution *self, uint32_t y) {
    uint32_t first = self->extent.y0 % 2, last = first + height_of(self->extent) - 1;
    if (y < first || y > last || first == last) return;
    const coefficient *above = self->ring[(y > first ? y - 1 : y + 1) % RING];
    const coefficient *below = self->ring[(y < last ? y + 1 : y - 1) % RING];
    for (coefficient *at = self->ring[y % RING], *end = at + width_of(self->extent); at < end; at++)
        *at = lifted(step, *at, *above++ + *below++);
}

/* What the 9/7 wavelet multiplies a band by for one direction: K or 1 / K, times the gain of 2 that a
 * high-pass band's step lacks. A lone sample is not filtered. */
static uint32_t gain(uint32_t length, bool high) {
    return length == 1 ? FACTOR(1) : high ? FACTOR(2 / K) : FACTOR(K);
}

/* Puts the next row of one band into its half of the columns. */
static void interleave(resolution *self, uint32_t orientation, coefficient *row) {
    uint32_t width = width_of(self->extent), height = height_of(self->extent);
    coefficient *at = row + (orientation + self->extent.x0) % 2, *end = row + width;
    if (at == end) return;
    const coefficient *from =
        orientation == LL ? next_resolution_row(self->lower) : next_band_row(&self->bands[orientation - HL]);
    if (self->bands[0].reversible) {
        for (; at < end; at += 2) *at = *from++;
        return;
    }
    uint32_t factor = multiply(gain(width, orientation & HL), gain(height, orientation & LH));
    for (; at < end; at += 2) *at = multiply(*from++, factor);
}

/* F.3.7: a lone sample at an odd place was doubled. If it has lost planes it may be odd, and the standard
 * does not say how to round it; this is OpenJPEG's way. */
static coefficient halved(coefficient value) {
    return (coefficient)((int32_t)value / 2);
}

static void take_row(resolution *self, uint32_t y) {
    area extent = self->extent;
    uint32_t width = width_of(extent);
    if (!self->ring[y % RING])
        self->ring[y % RING] = (coefficient *)tile_memory((uint64_t)width + 2, sizeof(coefficient)) + 1;
    coefficient *row = self->ring[y % RING];
    interleave(self, y % 2 ? LH : LL, row);
    interleave(self, y % 2 ? HH : HL, row);
    if (!self->bands[0].reversible) {
        UNROLLED for (uint32_t step = DELTA; step <= ALPHA; step++) {
            if (width > 1) lift_across(step, row, extent);
        }
        return;
    }
    if (width > 1) {
        lift_across(UPDATE, row, extent);
        lift_across(PREDICT, row, extent);
    }
    if (width == 1 && extent.x0 % 2) row[0] = halved(row[0]);
    if (height_of(extent) == 1 && y % 2)
        for (uint32_t x = 0; x < width; x++) row[x] = halved(row[x]);
}

/* Takes in row y, if there is one. After an odd row every step can move on by two. */
static void advance(resolution *self, uint32_t y) {
    if (y - self->extent.y0 % 2 < height_of(self->extent)) take_row(self, y);
    if (y % 2 == 0) return;
    if (self->bands[0].reversible) {
        lift_down(UPDATE, self, y - 1);
        lift_down(PREDICT, self, y - 2);
    } else {
        lift_down(DELTA, self, y - 1);
        lift_down(GAMMA, self, y - 2);
        lift_down(BETA, self, y - 3);
        lift_down(ALPHA, self, y - 4);
    }
}

const coefficient *next_resolution_row(resolution *self) {
    if (!self->lower) return next_band_row(&self->bands[0]);
    uint32_t first = self->extent.y0 % 2, y = first + self->rows_given++;
    uint32_t steps = self->bands[0].reversible ? 2 : 4;
    while (first + self->rows_taken < y + y % 2 + steps) advance(self, first + self->rows_taken++);
    return self->ring[y % RING];
}
