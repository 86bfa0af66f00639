/* Softens the blocks of a progressive file whose scans stop early, by estimating the lowest coefficients from
 * the DCs of the 5 by 5 blocks around. The idea is that of K.8. The weights, and the way that the picture's
 * edges are met, are those that give libjpeg-turbo 2.1's pixels, or for 12-bit samples those of version 3. */
#include "jpeg.h"

enum { WITH_SOME_AC = 6, WITH_DC_ALONE = 10 }; /* how many coefficients, in zigzag order, are estimated */

/* clang-format off */
/* In 256ths, by zigzag order, then row after row of blocks. */
static const int16_t weights_with_some_ac[WITH_SOME_AC][25] = {
    {0},
    {0,  0,  0, 0, 0,    0,  0,   0,   0, 0,   -7, 50,   0, -50,  7,   0,   0,   0,  0,  0,   0, 0,  0,  0, 0},
    {0,  0, -7, 0, 0,    0,  0,  50,   0, 0,    0,  0,   0,   0,  0,   0,   0, -50,  0,  0,   0, 0,  7,  0, 0},
    {0,  0, -1, 0, 0,    0,  0,  13,   0, 0,    0,  0, -24,   0,  0,   0,   0,  13,  0,  0,   0, 0, -1,  0, 0},
    {0, -1,  0, 1, 0,   -1, 10,   0, -10, 1,    0,  0,   0,   0,  0,   1, -10,   0, 10, -1,   0, 1,  0, -1, 0},
    {0,  0,  0, 0, 0,    0,  0,   0,   0, 0,   -1, 13, -24,  13, -1,   0,   0,   0,  0,  0,   0, 0,  0,  0, 0},
};
static const int16_t weights_with_dc_alone[WITH_DC_ALONE][25] = {
    {-2, -6, -8, -6, -2, -6,  6, 42,   6, -6, -8, 42, 152,  42, -8, -6,   6,  42,   6, -6, -2, -6, -8, -6, -2},
    {-1, -1,  0,  1,  1, -3, 13,  0, -13,  3, -3, 38,   0, -38,  3, -3,  13,   0, -13,  3, -1, -1,  0,  1,  1},
    {-1, -3, -3, -3, -1, -1, 13, 38,  13, -1,  0,  0,   0,   0,  0,  1, -13, -38, -13,  1,  1,  3,  3,  3,  1},
    { 0,  0,  1,  0,  0,  0,  2,  7,   2,  0,  0, -5, -14,  -5,  0,  0,   2,   7,   2,  0,  0,  0,  1,  0,  0},
    {-1,  0,  0,  0,  1,  0,  9,  0,  -9,  0,  0,  0,   0,   0,  0,  0,  -9,   0,   9,  0,  1,  0,  0,  0, -1},
    { 0,  0,  0,  0,  0,  0,  2, -5,   2,  0,  1,  7, -14,   7,  1,  0,   2,  -5,   2,  0,  0,  0,  0,  0,  0},
    { 0,  0,  0,  0,  0,  0,  1,  0,  -1,  0,  0,  2,   0,  -2,  0,  0,   1,   0,  -1,  0,  0,  0,  0,  0,  0},
    { 0,  0,  0,  0,  0,  0,  1, -3,   1,  0,  0,  0,   0,   0,  0,  0,  -1,   3,  -1,  0,  0,  0,  0,  0,  0},
    { 0,  0,  0,  0,  0,  0,  1,  0,  -1,  0,  0, -3,   0,   3,  0,  0,   1,   0,  -1,  0,  0,  0,  0,  0,  0},
    { 0,  0,  0,  0,  0,  0,  1,  2,   1,  0,  0,  0,   0,   0,  0,  0,  -1,  -2,  -1,  0,  0,  0,  0,  0,  0},
};
/* clang-format on */

bool jpeg_needs_smoothing(const jpeg_file *jpeg) {
    bool incomplete = false;
    for (const jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++)
        for (uint32_t k = 0; k < WITH_DC_ALONE; k++) {
            if (!c->coefficients[k].quantiser) return false;
            incomplete |= k > 0 && c->missing_bits[k] != 0;
        }
    return incomplete;
}

/* A row that is missing is stood in for by the next one inwards. Two rows away counts as missing throughout
 * the first two bands and the last two, unless it is in the same band. */
static void choose_rows(const jpeg_file *jpeg, const jpeg_component *c, uint32_t row, uint32_t rows[5]) {
    uint32_t band = row / c->down, band_end = smaller((band + 1) * c->down, c->units_down);
    rows[2] = row;
    rows[1] = row ? row - 1 : row;
    rows[3] = smaller(row + 1, c->units_down - 1);
    rows[0] = band >= 2 || row % c->down >= 2 ? row - 2 : rows[1];
    rows[4] = band + 2 < jpeg->bands || row + 2 < band_end ? row + 2 : rows[3];
}

/* For 12 bits, every band counts as having as many rows as this row's has. */
static void choose_deep_rows(const jpeg_file *jpeg, const jpeg_component *c, uint32_t row, uint32_t rows[5]) {
    uint32_t band = row / c->down, each = smaller(c->down, c->units_down - band * c->down);
    uint32_t above = band * each + row % c->down, below = jpeg->bands * each - 1 - above;
    for (uint32_t i = 0; i <= 2; i++) {
        rows[2 - i] = row - smaller(i, above);
        rows[2 + i] = row + smaller(i, below);
    }
}

/* Likewise for columns, but with only two of them and 8 bits, the first stands in on both sides. */
static uint32_t choose_column(const jpeg_component *c, uint32_t plus_two) {
    uint32_t column = plus_two < 2 ? 0 : plus_two - 2;
    return column < c->units_across                ? column
           : c->units_across == 2 && c->top == 255 ? 0
                                                   : c->units_across - 1;
}

/* An estimate cannot be so large that the scans would have sent it. */
static int16_t estimate(const jpeg_component *c, uint32_t k, const int16_t weights[25], const int dcs[25]) {
    int sum = 0;
    for (uint32_t i = 0; i < 25; i++) sum += weights[i] * dcs[i];
    uint64_t quantiser = c->coefficients[k].quantiser;
    uint64_t size = ((uint64_t)(sum < 0 ? -sum : sum) * c->coefficients[0].quantiser + 128 * quantiser) /
                    (256 * quantiser);
    if (k && c->missing_bits[k] > 0 && size >> c->missing_bits[k]) size = (1u << c->missing_bits[k]) - 1;
    return (int16_t)(sum < 0 ? 0 - size : size);
}

void jpeg_smooth(const jpeg_file *jpeg, const jpeg_component *c, uint32_t row, uint32_t column,
                 int16_t *block) {
    uint32_t rows[5];
    int dcs[25];
    if (jpeg->depth == 8)
        choose_rows(jpeg, c, row, rows);
    else
        choose_deep_rows(jpeg, c, row, rows);
    for (uint32_t y = 0; y < 5; y++) {
        const int16_t *blocks = jpeg_unit_row(c, rows[y]);
        for (uint32_t x = 0; x < 5; x++) dcs[5 * y + x] = blocks[64 * choose_column(c, column + x)];
    }
    copy_bytes(block, jpeg_unit_row(c, row) + 64 * column, 64 * sizeof *block);
    bool dc_alone = true;
    for (uint32_t k = 1; k < WITH_DC_ALONE; k++) dc_alone &= c->missing_bits[k] < 0;
    if (dc_alone)
        for (uint32_t k = 0; k < WITH_DC_ALONE; k++) block[k] = estimate(c, k, weights_with_dc_alone[k], dcs);
    else
        for (uint32_t k = 1; k < WITH_SOME_AC; k++)
            if (c->missing_bits[k] && !block[k]) block[k] = estimate(c, k, weights_with_some_ac[k], dcs);
}
