/* The inverse DCT (A.3.3), factored as by Loeffler, Ligtenberg and Moschytz (ICASSP 1989), in fixed point:
 * first down the columns, keeping two bits of fraction, then along the rows.
 *
 * All arithmetic is unsigned, modulo 2^32, so that no input can overflow it. */
#include "jpeg.h"

enum { POINT = 13, KEPT = 2, FINAL = POINT + KEPT + 3 };

/* The transform of 8 values, times 2^POINT, plus `bias`. With c(k) = sqrt(2) cos(k pi / 16), each factor is
 * the sum of c's beside it, rounded to POINT bits. */
INLINE void transform(const uint32_t in[8], uint32_t bias, uint32_t out[8]) {
    uint32_t sum = ((in[0] + in[4]) << POINT) + bias, difference = ((in[0] - in[4]) << POINT) + bias;
    uint32_t turn = (in[2] + in[6]) * 4433; /* c6 */
    uint32_t outer = turn + in[2] * 6270;   /* c2 - c6 */
    uint32_t inner = turn - in[6] * 15137;  /* c2 + c6 */
    uint32_t even[4] = {sum + outer, difference + inner, difference - inner, sum - outer};

    uint32_t all = (in[1] + in[3] + in[5] + in[7]) * 9633; /* c3 */
    uint32_t of15 = all - (in[1] + in[5]) * 3196;          /* c3 - c5 */
    uint32_t of37 = all - (in[3] + in[7]) * 16069;         /* c3 + c5 */
    uint32_t of17 = (in[1] + in[7]) * 7373;                /* c3 - c7 */
    uint32_t of35 = (in[3] + in[5]) * 20995;               /* c1 + c3 */
    uint32_t odd[4] = {
        in[1] * 12299 + of15 - of17, /* c1 + c3 - c5 - c7 */
        in[3] * 25172 + of37 - of35, /* c1 + c3 + c5 - c7 */
        in[5] * 16819 + of15 - of35, /* c1 + c3 - c5 + c7 */
        in[7] * 2446 + of37 - of17,  /* c3 + c5 - c1 - c7 */
    };
    UNROLLED for (uint32_t i = 0; i < 4; i++) {
        out[i] = even[i] + odd[i];
        out[7 - i] = even[i] - odd[i];
    }
}

/* Whether the four coefficients from here on are zero. */
INLINE bool four_zeros(const int16_t *at) {
    uint64_t four;
    copy_bytes(&four, at, sizeof four);
    return !four;
}

INLINE bool is_flat(const int16_t *column) {
    return four_zeros(column + 1) && four_zeros(column + 4);
}

INLINE bool is_empty(const int16_t *column) {
    return four_zeros(column) && four_zeros(column + 4);
}

/* Writes to every eighth place of `out`. Adding 2^31 lets an unsigned shift round a signed value. */
INLINE void transform_column(const int16_t *column, const uint16_t *quantisers, uint32_t *out) {
    uint32_t in[8], values[8];
    if (is_flat(column)) {
        uint32_t value = (uint32_t)column[0] * quantisers[0] << KEPT;
        UNROLLED for (uint32_t y = 0; y < 8; y++) out[8 * y] = value;
        return;
    }
    UNROLLED for (uint32_t y = 0; y < 8; y++) in[y] = (uint32_t)column[y] * quantisers[y];
    transform(in, (1u << 31) + (1u << (POINT - KEPT - 1)), values);
    UNROLLED for (uint32_t y = 0; y < 8; y++) out[8 * y] =
        (values[y] >> (POINT - KEPT)) - (1u << (31 - POINT + KEPT));
}

/* Quantising at most doubles a coefficient, so the squares of a row that came from 8-bit samples add up to at
 * most 2^29. Beyond that, decoders overflow, each in its own way. */
INLINE bool is_possible(const uint32_t *row, uint32_t columns) {
    uint64_t squares = 0;
    for (uint32_t x = 0; x < columns; x++) {
        if (row[x] + 0x8000 > 0xFFFF) return false;
        squares += (uint32_t)(row[x] * row[x]);
    }
    return squares <= 1u << 29;
}

/* Only the first `columns` values of each row are other than zero. */
INLINE bool transform_rows(const uint32_t *rows, uint32_t columns, uint8_t *samples, uint32_t stride) {
    bool possible = true;
    for (uint32_t y = 0; y < 8; y++, rows += 8, samples += stride) {
        uint32_t in[8], values[8], any = 0;
        UNROLLED for (uint32_t x = 0; x < 8; x++) in[x] = x < columns ? rows[x] : 0;
        transform(in, (128u << FINAL) + (1u << (FINAL - 1)), values);
        UNROLLED for (uint32_t x = 0; x < 8; x++) {
            samples[x] = (uint8_t)(values[x] >> FINAL);
            any |= values[x];
        }
        if (any >> FINAL > 255) {
            UNROLLED for (uint32_t x = 0; x < 8; x++) samples[x] = jpeg_clamp(values[x], FINAL);
            if (!is_possible(rows, columns)) possible = false;
        }
    }
    return possible;
}

bool jpeg_idct(const int16_t *block, const uint16_t *quantisers, uint8_t *samples, uint32_t stride) {
    uint32_t rows[64], columns = 8;
    while (columns > 1 && is_empty(block + 8 * (columns - 1))) columns--;
    columns = columns > 4 ? 8 : columns > 1 ? 4 : 1;
    for (uint32_t x = 0; x < columns; x++) transform_column(block + 8 * x, quantisers + 8 * x, rows + x);
    if (columns == 1) return transform_rows(rows, 1, samples, stride);
    if (columns == 4) return transform_rows(rows, 4, samples, stride);
    return transform_rows(rows, 8, samples, stride);
}
