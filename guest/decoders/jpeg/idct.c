/* The inverse DCT (A.3.3), factored as by Loeffler, Ligtenberg and Moschytz (ICASSP 1989), in fixed point:
 * first down the columns, keeping two bits of fraction (one for 12-bit samples), then along the rows.
 *
 * Two columns or rows are transformed at once, as pairs a + b 2^32 of signed numbers. All arithmetic is
 * unsigned, modulo 2^64, so that no input can overflow it. */
#include "jpeg.h"

enum { POINT = 13, KEPT = 2, BETWEEN = POINT - KEPT, FINAL = POINT + KEPT + 3 };

typedef uint64_t pair;

#define SIGN UINT64_C(0x80000000) /* adding it lets an unsigned shift round a signed value */
#define LOW_HALF UINT64_C(0xFFFFFFFF)

_Alignas(pair) uint32_t jpeg_block[64];

/* The transform of 8 values, times 2^POINT, plus `bias`. With c(k) = sqrt(2) cos(k pi / 16), each factor is
 * the sum of c's beside it, rounded to POINT bits. */
INLINE void transform(const pair in[8], pair bias, pair out[8]) {
    pair sum = ((in[0] + in[4]) << POINT) + bias, difference = ((in[0] - in[4]) << POINT) + bias;
    pair turn = (in[2] + in[6]) * 4433; /* c6 */
    pair outer = turn + in[2] * 6270;   /* c2 - c6 */
    pair inner = turn - in[6] * 15137;  /* c2 + c6 */
    pair even[4] = {sum + outer, difference + inner, difference - inner, sum - outer};

    pair all = (in[1] + in[3] + in[5] + in[7]) * 9633; /* c3 */
    pair of15 = all - (in[1] + in[5]) * 3196;          /* c3 - c5 */
    pair of37 = all - (in[3] + in[7]) * 16069;         /* c3 + c5 */
    pair of17 = (in[1] + in[7]) * 7373;                /* c3 - c7 */
    pair of35 = (in[3] + in[5]) * 20995;               /* c1 + c3 */
    pair odd[4] = {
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

/* Takes columns x and x + 1 out of the block. rows[i][x] gets column x's results for rows 2i and 2i + 1.
 * `unit` is 2 to keep one bit of fraction less, and otherwise 1. */
INLINE void transform_columns(uint32_t x, uint32_t unit, pair rows[4][8]) {
    pair in[8], out[8], any = 0;
    UNROLLED for (uint32_t y = 0; y < 8; y++) any |= in[y] = load_quad(jpeg_block + 8 * y + x);
    if (!any) {
        UNROLLED for (uint32_t i = 0; i < 4; i++) rows[i][x] = rows[i][x + 1] = 0;
        return;
    }
    UNROLLED for (uint32_t y = 0; y < 8; y++) {
        in[y] -= 2 * (in[y] & SIGN);
        store_quad(jpeg_block + 8 * y + x, 0);
    }
    transform(in, (SIGN + (unit << (BETWEEN - 1))) * EACH_OF_2, out);
    pair kept = ((1u << (32 - BETWEEN)) - unit) * EACH_OF_2, signs = (SIGN >> BETWEEN) * EACH_OF_2;
    UNROLLED for (uint32_t i = 0; i < 4; i++) {
        pair upper = out[2 * i], lower = out[2 * i + 1];
        rows[i][x] = (((upper & LOW_HALF) | lower << 32) >> BETWEEN & kept) - signs;
        rows[i][x + 1] = ((upper >> 32 | (lower & ~LOW_HALF)) >> BETWEEN & kept) - signs;
    }
}

/* Two neighbouring samples of each of two rows, raised by LIFT. */
INLINE pair join(const pair results[2]) {
    const pair whole = (LOW_HALF >> FINAL) * EACH_OF_2;
    return (results[0] >> FINAL & whole) | (results[1] >> (FINAL - 16) & whole << 16);
}

/* Stores two rows of quads that are yet to be clamped, and returns all the bits that are set in them. */
INLINE quad transform_rows(const pair in[8], uint32_t top, uint16_t *samples, uint32_t pitch) {
    pair out[8];
    quad any = 0;
    transform(in, (((LIFT + (top + 1) / 2) << FINAL) + (1u << (FINAL - 1))) * EACH_OF_2, out);
    UNROLLED for (uint32_t x = 0; x < 8; x += 4) {
        pair left = join(out + x), right = join(out + x + 2);
        quad upper = ((left & LOW_HALF) | right << 32) - LIFT * EACH_OF_4;
        quad lower = (left >> 32 | (right & ~LOW_HALF)) - LIFT * EACH_OF_4;
        store_quad(samples + x, upper);
        store_quad(samples + pitch + x, lower);
        any |= upper | lower;
    }
    return any;
}

/* Quantising at most doubles a coefficient, so in a row that came from real samples, their distances from the
 * middle have squares that add up to at most 64 (top + 1)^2. Beyond that, decoders overflow, each in its own
 * way. Samples of 12 bits wrap before they get that far, so they have a lower bound. */
static bool is_possible(const uint16_t *row, uint32_t top) {
    uint32_t squares = 0;
    for (uint32_t x = 0; x < 8; x++) {
        quad lifted = load_quad(row + x / 4 * 4) + LIFT * EACH_OF_4;
        uint32_t distance = (uint16_t)(lifted >> x % 4 * 16) - (LIFT + (top + 1) / 2);
        squares += distance * distance;
    }
    return squares <= (top > 255 ? 16 : 64) * (top + 1) * (top + 1);
}

static bool clamp_block(uint16_t *samples, uint32_t pitch, uint32_t top) {
    quad margin = (top + 1) / 2 * EACH_OF_4, far_out = ~((2 * top + 1) * EACH_OF_4);
    bool possible = true;
    for (uint32_t y = 0; y < 8; y++, samples += pitch) {
        quad left = load_quad(samples), right = load_quad(samples + 4);
        if (((left + margin) | (right + margin)) & far_out) possible &= is_possible(samples, top);
        store_quad(samples, clamp_quad(left, top));
        store_quad(samples + 4, clamp_quad(right, top));
    }
    return possible;
}

static bool transform_block(uint16_t *samples, uint32_t pitch, uint32_t top) {
    pair rows[4][8];
    quad any = 0;
    UNROLLED for (uint32_t x = 0; x < 8; x += 2) transform_columns(x, top > 255 ? 2 : 1, rows);
    UNROLLED for (uint32_t i = 0; i < 4; i++) any |=
        transform_rows(rows[i], top, samples + 2 * i * pitch, pitch);
    return !(any & ~(top * EACH_OF_4)) || clamp_block(samples, pitch, top);
}

void jpeg_idct(const jpeg_scan *scan, const jpeg_component *c, bool dc_alone, uint16_t *samples) {
    uint32_t pitch = c->pitch, top = c->top, level = (jpeg_block[0] + 4 * (top + 2)) / 8;
    if (dc_alone && level <= top) {
        jpeg_block[0] = 0;
        for (uint32_t y = 0; y < 8; y++, samples += pitch) {
            store_quad(samples, level * EACH_OF_4);
            store_quad(samples + 4, level * EACH_OF_4);
        }
    } else if (!transform_block(samples, pitch, top)) {
        doubt(top > 255 ? "a block's coefficients are too large for 12-bit samples"
                        : "a block's coefficients are too large for 8-bit samples",
              reader_offset(&scan->in));
    }
}
