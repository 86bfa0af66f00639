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
    jpeg->is_ycc = conversion == JPEG_YCC_TO_RGB && jpeg->component_count >= 3;
    return (jpeg_frame){jpeg->width, jpeg->height, jpeg->component_count, 8, jpeg->across, jpeg->down};
}

static void allocate_rings(jpeg_file *jpeg) {
    jpeg->smooths = jpeg_needs_smoothing(jpeg);
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++) {
        c->kept_rows = smaller(jpeg->smooths ? 5 : 1, jpeg->bands) * c->down;
        c->coefficients = jpeg_allocate(jpeg, (uint64_t)c->kept_rows * c->stride * 64 * sizeof(int16_t));
        c->samples = jpeg_allocate(jpeg, (uint64_t)2 * c->down * c->stride * 64);
        c->enlarged = jpeg_allocate(jpeg, jpeg->width + 1);
        show_progress(c->kept_rows * c->stride * 64); /* these are decoded before the first row is sent */
    }
}

static void make_coefficients(jpeg_file *jpeg, uint32_t band) {
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++)
        fill_bytes(jpeg_block_row(c, band * c->down), 0, sizeof(int16_t) * 64 * c->stride * c->down);
    for (jpeg_scan *scan = jpeg->scans; scan; scan = scan->next) jpeg_decode_band(jpeg, scan, band);
}

static void make_samples(const jpeg_file *jpeg, const jpeg_component *c, uint32_t band) {
    for (uint32_t row = band * c->down; row < smaller((band + 1) * c->down, c->blocks_down); row++) {
        const int16_t *block = jpeg_block_row(c, row);
        uint8_t *samples = jpeg_sample_row(c, 8 * row);
        for (uint32_t column = 0; column < c->blocks_across; column++, block += 64, samples += 8) {
            int16_t smoothed[64];
            if (jpeg->smooths) jpeg_smooth(jpeg, c, row, column, smoothed);
            if (!jpeg_idct(jpeg->smooths ? smoothed : block, c->quantisers, samples, 8 * c->stride))
                doubt("a block's coefficients are too large for 8-bit samples",
                      reader_offset(&jpeg->scans->in));
        }
    }
}

static void make_band(jpeg_file *jpeg) {
    uint32_t band = jpeg->bands_made++;
    if (band == 0) allocate_rings(jpeg);
    while (jpeg->bands_decoded < smaller(band + (jpeg->smooths ? 3 : 1), jpeg->bands))
        make_coefficients(jpeg, jpeg->bands_decoded++);
    for (uint32_t i = 0; i < jpeg->component_count; i++) make_samples(jpeg, &jpeg->components[i], band);
}

/* A band's last row waits for the samples below it. */
void jpeg_next_row(jpeg_file *jpeg, uint8_t *row) {
    uint32_t y = jpeg->rows_made++;
    while (jpeg->bands_made < jpeg->bands && jpeg->bands_made * 8 * jpeg->down <= y + 1) make_band(jpeg);
    jpeg_make_row(jpeg, y, row);
}
