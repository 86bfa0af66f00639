/* The JPEG decoder: takes each band from coded data through coefficients and samples to rows of the view. */
#include "jpeg.h"

static void allocate_rings(jpeg_file *jpeg, uint32_t bands) {
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++) {
        c->kept_rows = smaller(bands, jpeg->bands) * c->down;
        c->coefficients = allocate((uint64_t)c->kept_rows * c->stride * 64 * sizeof(int16_t));
        c->samples = allocate((uint64_t)2 * c->down * c->stride * 64);
        c->enlarged = allocate(jpeg->width + 1);
        show_progress(c->kept_rows * c->stride * 64); /* these are decoded before the first row is sent */
    }
}

static void make_coefficients(jpeg_file *jpeg, uint32_t band) {
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++)
        fill_bytes(jpeg_block_row(c, band * c->down), 0, sizeof(int16_t) * 64 * c->stride * c->down);
    for (jpeg_scan *scan = jpeg->scans; scan; scan = scan->next) jpeg_decode_band(jpeg, scan, band);
}

static void make_samples(const jpeg_file *jpeg, const jpeg_component *c, uint32_t band, bool smooth) {
    for (uint32_t row = band * c->down; row < smaller((band + 1) * c->down, c->blocks_down); row++) {
        const int16_t *block = jpeg_block_row(c, row);
        uint8_t *samples = jpeg_sample_row(c, 8 * row);
        for (uint32_t column = 0; column < c->blocks_across; column++, block += 64, samples += 8) {
            int16_t smoothed[64];
            if (smooth) jpeg_smooth(jpeg, c, row, column, smoothed);
            if (!jpeg_idct(smooth ? smoothed : block, c->quantisers, samples, 8 * c->stride))
                doubt("a block's coefficients are too large for 8-bit samples",
                      reader_offset(&jpeg->scans->in));
        }
    }
}

static void send_rows(jpeg_file *jpeg) {
    bool smooth = jpeg_needs_smoothing(jpeg);
    uint32_t reach = smooth ? 2 : 0, row_size = jpeg->width * jpeg->component_count;
    uint8_t *row = allocate(row_size);
    allocate_rings(jpeg, 1 + 2 * reach);
    for (uint32_t band = 0, decoded = 0, y = 0; band < jpeg->bands; band++) {
        while (decoded < smaller(band + 1 + reach, jpeg->bands)) make_coefficients(jpeg, decoded++);
        for (uint32_t i = 0; i < jpeg->component_count; i++)
            make_samples(jpeg, &jpeg->components[i], band, smooth);
        /* A band's last row waits for the samples below it. */
        uint32_t end = band + 1 < jpeg->bands ? (band + 1) * 8 * jpeg->down - 1 : jpeg->height;
        for (; y < end; y++) {
            jpeg_make_row(jpeg, y, row);
            send_row(row, row_size);
        }
    }
}

int main(void) {
    static const uint8_t colours[] = {[1] = COLOUR_GREY, [3] = COLOUR_RGB, [4] = COLOUR_CMYK};
    static jpeg_file jpeg;
    reader_open(&jpeg.in, 0, input_size());
    jpeg_read_markers(&jpeg);
    send_header(jpeg.width, jpeg.height, colours[jpeg.component_count], 8, ALPHA_NONE);
    jpeg_send_properties(&jpeg);
    send_rows(&jpeg);
    return 0;
}
