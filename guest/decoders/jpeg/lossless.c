/* Turns the differences of a lossless scan into samples (annex H), one row of MCUs at a time.
 *
 * A unit is two numbers: a difference, and its class for arithmetic coding. That looks at the units to the
 * left and above, so a column of zeros and a copy of the row before lie around those being decoded. */
#include "jpeg.h"

void jpeg_prepare_lossless(jpeg_file *jpeg, jpeg_scan *scan) {
    for (const jpeg_part *part = scan->parts; part < scan->parts + scan->part_count; part++) {
        jpeg_component *c = part->component;
        uint32_t rows = scan->part_count == 1 ? 1 : c->down, row_size = 2 * (1 + c->stride);
        int16_t *border = jpeg_allocate(jpeg, (uint64_t)(1 + rows) * row_size * sizeof *border);
        c->units = (jpeg_units){border + row_size + 2, 2, row_size, rows};
        c->line = jpeg_allocate(jpeg, c->width * sizeof *c->line);
    }
}

/* Table H.1. The result counts modulo 2^16, so an unsigned shift halves a negative number too. */
INLINE uint32_t predict(uint32_t predictor, uint32_t left, uint32_t above, uint32_t corner) {
    switch (predictor) {
    case 1: return left;
    case 2: return above;
    case 3: return corner;
    case 4: return left + above - corner;
    case 5: return left + (above - corner) / 2;
    case 6: return above + (left - corner) / 2;
    default: return (left + above) / 2;
    }
}

/* H.1.2.1. An interval's first row is predicted from the left, and the first column from above. */
static void make_row(const jpeg_scan *scan, const jpeg_component *c, uint32_t y, bool is_first) {
    const int16_t *unit = jpeg_unit_row(c, y);
    uint16_t *line = c->line, *out = jpeg_sample_row(c, y);
    uint32_t predictor = is_first ? 1 : scan->predictor, shift = scan->shift, top = c->top, all = 0;
    if (is_first) line[0] = (uint16_t)((top + 1) / 2 >> shift);
    uint32_t left = line[0], corner = left;
    for (uint32_t x = 0, width = c->width; x < width; x++, unit += 2) {
        uint32_t above = line[x];
        all |= left = line[x] = (uint16_t)(predict(predictor, left, above, corner) + (uint16_t)*unit);
        out[x] = (uint16_t)(left << shift & top);
        corner = above;
    }
    if (all > top >> shift) doubt("a sample has more bits than the frame allows", reader_offset(&scan->in));
}

void jpeg_undo_prediction(const jpeg_scan *scan, uint32_t mcu_row) {
    bool begins_interval = scan->restart_interval ? scan->mcus_since_restart == scan->mcus_across : !mcu_row;
    bool ends_interval = scan->restart_interval && scan->mcus_since_restart == scan->restart_interval;
    for (const jpeg_part *part = scan->parts; part < scan->parts + scan->part_count; part++) {
        const jpeg_component *c = part->component;
        uint32_t rows = c->units.rows, first = mcu_row * rows;
        for (uint32_t y = first; y < smaller(first + rows, c->height); y++)
            make_row(scan, c, y, begins_interval && y == first);
        int16_t *above = c->units.first - c->units.row_size;
        if (ends_interval)
            fill_bytes(above, 0, 2 * sizeof *above * c->stride);
        else if (scan->statistics)
            copy_bytes(above, above + rows * c->units.row_size, 2 * sizeof *above * c->stride);
    }
}
