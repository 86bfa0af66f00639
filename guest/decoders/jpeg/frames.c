/* Takes each band of a frame from coded data through coefficients and samples to rows, and owns the memory.
 */
#include "jpeg.h"

enum { READ_SIZE = 1 << 14, LEAST_POOL = 1 << 16 };

jpeg_file *jpeg_new(void) {
    jpeg_file *jpeg = allocate(sizeof *jpeg);
    jpeg->tables = jpeg_new_tables();
    return jpeg;
}

/* A pool that runs out is left behind for a larger one, so after a few frames one pool holds everything. */
void *jpeg_allocate(jpeg_file *jpeg, uint64_t size) {
    jpeg_pool *pool = &jpeg->pool;
    size = (size + 7) / 8 * 8;
    if (size > pool->size - pool->used) {
        uint64_t larger = size + (pool->reused ? 2 * pool->size : 0) + LEAST_POOL;
        *pool = (jpeg_pool){.data = allocate(larger), .size = larger, .reused = pool->reused};
    }
    uint8_t *piece = pool->data + pool->used;
    if (pool->used < pool->soiled) fill_bytes(piece, 0, (size_t)size);
    pool->used += size;
    return piece;
}

void jpeg_open_reader(jpeg_file *jpeg, reader *in, uint64_t start, uint64_t limit) {
    uint32_t capacity = limit - start < READ_SIZE ? (uint32_t)(limit - start) + 1 : READ_SIZE;
    uint8_t *buffer = jpeg_allocate(jpeg, capacity);
    *in = (reader){buffer, buffer, start, limit, buffer, capacity};
}

void jpeg_begin(jpeg_file *jpeg, uint64_t start, uint64_t limit) {
    jpeg_pool pool = jpeg->pool;
    if (pool.used > pool.soiled) pool.soiled = pool.used;
    pool.reused = pool.data;
    pool.used = 0;
    *jpeg = (jpeg_file){.tables = jpeg->tables, .pool = pool};
    jpeg_open_reader(jpeg, &jpeg->in, start, limit);
}

void jpeg_read_tables(jpeg_file *jpeg, uint64_t start, uint64_t limit) {
    jpeg_begin(jpeg, start, limit);
    jpeg_read_markers(jpeg, JPEG_TABLES_ALONE);
}

jpeg_frame jpeg_open_frame(jpeg_file *jpeg, uint64_t start, uint64_t limit, jpeg_conversion conversion) {
    jpeg_begin(jpeg, start, limit);
    jpeg_read_markers(jpeg, JPEG_INNER_FRAME);
    jpeg->converts = conversion == JPEG_YCC_TO_RGB && jpeg->component_count >= 3;
    if (jpeg->converts && jpeg->depth > 12) unsupported("lossless JPEG in YCbCr of more than 12 bits", start);
    return (jpeg_frame){jpeg->width, jpeg->height, jpeg->component_count,
                        jpeg->depth, jpeg->across, jpeg->down};
}

static bool keeps_coefficients(const jpeg_file *jpeg) {
    return jpeg->progressive || (jpeg->arithmetic && !jpeg->lossless);
}

/* A row of samples has room after it for the quads that are read or written past its end. */
static void allocate_rings(jpeg_file *jpeg, jpeg_component *c) {
    uint32_t side = jpeg_unit_side(jpeg);
    c->pitch = (c->stride * side + 11) / 4 * 4;
    c->sample_rows = 2 * side * c->down;
    c->samples = jpeg_allocate(jpeg, (uint64_t)c->sample_rows * c->pitch * sizeof *c->samples);
    c->enlarged = jpeg_allocate(jpeg, (jpeg->width + 8) * sizeof *c->enlarged);
    if (keeps_coefficients(jpeg)) {
        uint32_t rows = smaller(jpeg->smooths ? 5 : 1, jpeg->bands) * c->down, row_size = 64 * c->stride;
        c->units = (jpeg_units){jpeg_allocate(jpeg, (uint64_t)rows * row_size * 2), 64, row_size, rows};
    } else if (!jpeg->lossless) {
        c->units = (jpeg_units){(int16_t *)c->samples, 8, 8 * c->pitch, 2 * c->down};
    }
    show_progress(c->units.rows * c->units.row_size); /* these are decoded before the first row is sent */
}

static void prepare(jpeg_file *jpeg) {
    jpeg->smooths = jpeg->progressive && jpeg_needs_smoothing(jpeg);
    for (jpeg_scan *scan = jpeg->scans; scan && jpeg->lossless; scan = scan->next)
        jpeg_prepare_lossless(jpeg, scan);
    for (uint32_t i = 0; i < jpeg->component_count; i++) allocate_rings(jpeg, &jpeg->components[i]);
}

static void decode_band(jpeg_file *jpeg, uint32_t band) {
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++)
        if (keeps_coefficients(jpeg))
            fill_bytes(jpeg_unit_row(c, band * c->down), 0, sizeof(int16_t) * c->units.row_size * c->down);
    for (jpeg_scan *scan = jpeg->scans; scan; scan = scan->next) jpeg_decode_band(jpeg, scan, band);
}

static void transform_block(const jpeg_file *jpeg, const jpeg_component *c, const int16_t *block,
                            uint16_t *samples) {
    quad any_ac = 0;
    for (uint32_t k = 0; k < 64; k += 4) {
        quad four = load_quad(block + k);
        if (!four) continue;
        any_ac |= k ? four : four >> 16;
        UNROLLED for (uint32_t i = 0; i < 4; i++)
            jpeg_set_coefficient(c, k + i, (uint32_t)(int16_t)(four >> 16 * i));
    }
    jpeg_idct(jpeg->scans, c, !any_ac, samples);
}

static void transform_band(const jpeg_file *jpeg, const jpeg_component *c, uint32_t band) {
    for (uint32_t row = band * c->down; row < smaller((band + 1) * c->down, c->units_down); row++) {
        const int16_t *block = jpeg_unit_row(c, row);
        uint16_t *samples = jpeg_sample_row(c, 8 * row);
        for (uint32_t column = 0; column < c->units_across; column++, block += 64, samples += 8) {
            int16_t smoothed[64];
            if (jpeg->smooths) jpeg_smooth(jpeg, c, row, column, smoothed);
            transform_block(jpeg, c, jpeg->smooths ? smoothed : block, samples);
        }
    }
}

static void make_band(jpeg_file *jpeg) {
    uint32_t band = jpeg->bands_made++;
    if (band == 0) prepare(jpeg);
    while (jpeg->bands_decoded < smaller(band + (jpeg->smooths ? 3 : 1), jpeg->bands))
        decode_band(jpeg, jpeg->bands_decoded++);
    for (uint32_t i = 0; i < jpeg->component_count && keeps_coefficients(jpeg); i++)
        transform_band(jpeg, &jpeg->components[i], band);
}

/* A band's last row waits for the samples below it. */
void jpeg_next_row(jpeg_file *jpeg, uint8_t *row) {
    uint32_t y = jpeg->rows_made++, band_height = jpeg_unit_side(jpeg) * jpeg->down;
    while (jpeg->bands_made < jpeg->bands && jpeg->bands_made * band_height <= y + 1) make_band(jpeg);
    jpeg_make_row(jpeg, y, row);
}
