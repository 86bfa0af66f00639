/* Decodes BMP: reads the stored rows a band at a time, and turns each into a row of the view. */
#include "bmp.h"

enum { BAND_SIZE = 1 << 16 };

static bmp_file bmp;
static uint16_t *scaled[4];                            /* for each value of a bit field, its sample */
static struct { uint32_t any, all; } spare = {0, 255}; /* the bits set in the pixels' unused fourth bytes */

static void unpack_indices(const uint8_t *from, uint8_t *to) {
    uint32_t bits = bmp.bits;
    for (uint32_t x = 0, at = 0; x < bmp.width; x++, at += bits)
        to[x] = (uint8_t)(from[at / 8] >> (8 - bits - at % 8) & ((1u << bits) - 1));
}

/* Pixels of 3 or 4 bytes that start with blue, green and red. Each store has one byte to spare. */
static void turn_bytes(const uint8_t *from, uint8_t *to) {
    uint32_t step = bmp.bits / 8, samples = bmp.samples;
    for (const uint8_t *end = from + bmp.width * step; from < end; from += step, to += samples) {
        uint32_t pixel = little32(from);
        pixel = (pixel & 0xFF00FF00) | (pixel >> 16 & 0xFF) | (pixel & 0xFF) << 16;
        to[0] = (uint8_t)pixel;
        to[1] = (uint8_t)(pixel >> 8);
        to[2] = (uint8_t)(pixel >> 16);
        to[3] = (uint8_t)(pixel >> 24);
    }
}

static void split_fields(const uint8_t *from, uint8_t *to) {
    for (uint32_t x = 0; x < bmp.width; x++) {
        uint32_t pixel = little32(from + x * (bmp.bits / 8));
        for (uint32_t i = 0; i < bmp.samples; i++) {
            uint32_t sample = scaled[i][pixel >> bmp.fields[i].shift & ((1u << bmp.fields[i].bits) - 1)];
            if (bmp.depth > 8) *to++ = (uint8_t)(sample >> 8);
            *to++ = (uint8_t)sample;
        }
    }
}

/* A field's largest value becomes the view's, and the others the nearest in proportion. */
static void make_scales(void) {
    for (uint32_t i = 0; i < bmp.samples; i++) {
        uint32_t most = (1u << bmp.fields[i].bits) - 1, full = (1u << bmp.depth) - 1;
        scaled[i] = allocate(2 * (most + 1));
        for (uint32_t value = 1; value <= most; value++)
            scaled[i][value] = (uint16_t)((value * full + most / 2) / most);
    }
}

static bool has_usual_bytes(void) {
    static const uint32_t shifts[4] = {16, 8, 0, 24};
    for (uint32_t i = 0; i < bmp.samples; i++)
        if (bmp.fields[i].bits != 8 || bmp.fields[i].shift != shifts[i]) return false;
    return true;
}

static void send_colours(const uint8_t *stored, uint8_t *row) {
    if (bmp.bits < 8)
        unpack_indices(stored, row);
    else if (bmp.bits > 8)
        (has_usual_bytes() ? turn_bytes : split_fields)(stored, row);
    send_row(bmp.bits == 8 ? stored : row, bmp.width * bmp.samples * divide_up(bmp.depth, 8));
    if (bmp.bits != 32 || bmp.compression != PLAIN) return;
    uint32_t any = spare.any, all = spare.all;
    for (const uint8_t *at = stored + 3; at < stored + 4 * bmp.width; at += 4) {
        any |= *at;
        all &= *at;
    }
    spare.any = any;
    spare.all = all;
}

static void send_spare_bytes(const uint8_t *stored, uint8_t *row) {
    for (uint32_t x = 0; x < bmp.width; x++) row[x] = stored[4 * x + 3];
    send_row(row, bmp.width);
}

static void send_rows(void (*send_stored)(const uint8_t *stored, uint8_t *row)) {
    uint32_t row_size = divide_up(bmp.width * bmp.bits, 8), stride = divide_up(row_size, 4) * 4;
    uint32_t band_rows = divide_up(BAND_SIZE, stride);
    uint8_t *band = allocate(band_rows * stride + 4);
    uint8_t *row = allocate(bmp.width * bmp.samples * divide_up(bmp.depth, 8) + 1);
    for (uint32_t y = 0; y < bmp.height; y += band_rows) {
        uint32_t rows = smaller(band_rows, bmp.height - y);
        uint64_t offset = bmp.pixels + (uint64_t)stride * (bmp.is_top_down ? y : bmp.height - y - rows);
        reader_seek(&bmp.in, offset);
        read_bytes(&bmp.in, band, (rows - 1) * stride + row_size);
        for (uint32_t i = 0; i < rows; i++)
            send_stored(band + stride * (bmp.is_top_down ? i : rows - 1 - i), row);
    }
}

/* Many programs keep an opacity there and others leave rubbish, and the header does not say which. */
static void send_spare_picture(void) {
    static const uint8_t title[] = "Title\0\0\0Sample 4 of picture 1";
    warn("the fourth byte of each pixel, which may be an opacity, makes a second picture", bmp.pixels);
    send_header(bmp.width, bmp.height, COLOUR_GREY, 8, ALPHA_NONE);
    send_property(TAG_TEXT, (span){title, sizeof title - 1}, bmp.pixels);
    send_rows(send_spare_bytes);
}

int main(void) {
    bmp_begin(&bmp);
    if (bmp.bits > 8) make_scales();
    if (bmp.compression == RUNS_OF_8 || bmp.compression == RUNS_OF_4)
        bmp_send_runs(&bmp);
    else
        send_rows(send_colours);
    if (spare.any && spare.all != 255) send_spare_picture();
    return 0;
}
