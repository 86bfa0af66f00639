/* Decodes arithmetic-coded units: the coder of annex D, with the models of F.2.4, G.2 and H.1.2.3. An
 * estimate is one byte: twice its row in the table below, plus the more probable bit. */
#include "jpeg.h"

/* Table D.3, and one more row that never changes, for bits that are as often 0 as 1. */
static const struct {
    uint16_t chance; /* Qe */
    uint8_t after_less_probable, after_more_probable, swaps;
} states[] = {{0x5A1D, 1, 1, 1},     {0x2586, 14, 2, 0},    {0x1114, 16, 3, 0},    {0x080B, 18, 4, 0},
              {0x03D8, 20, 5, 0},    {0x01DA, 23, 6, 0},    {0x00E5, 25, 7, 0},    {0x006F, 28, 8, 0},
              {0x0036, 30, 9, 0},    {0x001A, 33, 10, 0},   {0x000D, 35, 11, 0},   {0x0006, 9, 12, 0},
              {0x0003, 10, 13, 0},   {0x0001, 12, 13, 0},   {0x5A7F, 15, 15, 1},   {0x3F25, 36, 16, 0},
              {0x2CF2, 38, 17, 0},   {0x207C, 39, 18, 0},   {0x17B9, 40, 19, 0},   {0x1182, 42, 20, 0},
              {0x0CEF, 43, 21, 0},   {0x09A1, 45, 22, 0},   {0x072F, 46, 23, 0},   {0x055C, 48, 24, 0},
              {0x0406, 49, 25, 0},   {0x0303, 51, 26, 0},   {0x0240, 52, 27, 0},   {0x01B1, 54, 28, 0},
              {0x0144, 56, 29, 0},   {0x00F5, 57, 30, 0},   {0x00B7, 59, 31, 0},   {0x008A, 60, 32, 0},
              {0x0068, 62, 33, 0},   {0x004E, 63, 34, 0},   {0x003B, 32, 35, 0},   {0x002C, 33, 9, 0},
              {0x5AE1, 37, 37, 1},   {0x484C, 64, 38, 0},   {0x3A0D, 65, 39, 0},   {0x2EF1, 67, 40, 0},
              {0x261F, 68, 41, 0},   {0x1F33, 69, 42, 0},   {0x19A8, 70, 43, 0},   {0x1518, 72, 44, 0},
              {0x1177, 73, 45, 0},   {0x0E74, 74, 46, 0},   {0x0BFB, 75, 47, 0},   {0x09F8, 77, 48, 0},
              {0x0861, 78, 49, 0},   {0x0706, 79, 50, 0},   {0x05CD, 48, 51, 0},   {0x04DE, 50, 52, 0},
              {0x040F, 50, 53, 0},   {0x0363, 51, 54, 0},   {0x02D4, 52, 55, 0},   {0x025C, 53, 56, 0},
              {0x01F8, 54, 57, 0},   {0x01A4, 55, 58, 0},   {0x0160, 56, 59, 0},   {0x0125, 57, 60, 0},
              {0x00F6, 58, 61, 0},   {0x00CB, 59, 62, 0},   {0x00AB, 61, 63, 0},   {0x008F, 61, 32, 0},
              {0x5B12, 65, 65, 1},   {0x4D04, 80, 66, 0},   {0x412C, 81, 67, 0},   {0x37D8, 82, 68, 0},
              {0x2FE8, 83, 69, 0},   {0x293C, 84, 70, 0},   {0x2379, 86, 71, 0},   {0x1EDF, 87, 72, 0},
              {0x1AA9, 87, 73, 0},   {0x174E, 72, 74, 0},   {0x1424, 72, 75, 0},   {0x119C, 74, 76, 0},
              {0x0F6B, 74, 77, 0},   {0x0D51, 75, 78, 0},   {0x0BB6, 77, 79, 0},   {0x0A40, 77, 48, 0},
              {0x5832, 80, 81, 1},   {0x4D1C, 88, 82, 0},   {0x438E, 89, 83, 0},   {0x3BDD, 90, 84, 0},
              {0x34EE, 91, 85, 0},   {0x2EAE, 92, 86, 0},   {0x299A, 93, 87, 0},   {0x2516, 86, 71, 0},
              {0x5570, 88, 89, 1},   {0x4CA9, 95, 90, 0},   {0x44D9, 96, 91, 0},   {0x3E22, 97, 92, 0},
              {0x3824, 99, 93, 0},   {0x32B4, 99, 94, 0},   {0x2E17, 93, 86, 0},   {0x56A8, 95, 96, 1},
              {0x4F46, 101, 97, 0},  {0x47E5, 102, 98, 0},  {0x41CF, 103, 99, 0},  {0x3C3D, 104, 100, 0},
              {0x375E, 99, 93, 0},   {0x5231, 105, 102, 0}, {0x4C0F, 106, 103, 0}, {0x4639, 107, 104, 0},
              {0x415E, 103, 99, 0},  {0x5627, 105, 106, 1}, {0x50E7, 108, 107, 0}, {0x4B85, 109, 103, 0},
              {0x5597, 110, 109, 0}, {0x504F, 111, 107, 0}, {0x5A10, 110, 111, 1}, {0x5522, 112, 109, 0},
              {0x59EB, 112, 111, 1}, {0x5A1D, 113, 113, 0}};

enum { EVEN_ODDS = 2 * 113, DC_SIZES = 20, LOW_AC_SIZES = 189, HIGH_AC_SIZES = 217, SIZE_TO_BITS = 14 };
enum { LARGE = 12, SIZES_BELOW_SMALL = 100, SIZES_BELOW_LARGE = 129 };

/* D.2.6: zeros follow a marker. */
static void byte_in(jpeg_scan *scan) {
    int byte = jpeg_data_byte(scan);
    if (byte > 0) scan->code += (uint32_t)byte << 8;
}

static void renormalise(jpeg_scan *scan) {
    do {
        if (!scan->unused) {
            byte_in(scan);
            scan->unused = 8;
        }
        scan->interval <<= 1;
        scan->code <<= 1;
        scan->unused--;
    } while (scan->interval < 0x8000);
}

/* D.2.4 and D.2.5. The lower part of the interval belongs to the more probable bit, unless it is smaller. */
static uint32_t decide(jpeg_scan *scan, uint8_t *estimate) {
    uint32_t row = *estimate / 2, likely = *estimate % 2, chance = states[row].chance;
    uint32_t lower = scan->interval - chance;
    bool in_lower = scan->code >> 16 < lower;
    scan->interval = in_lower ? lower : chance;
    if (in_lower && lower >= 0x8000) return likely;
    if (!in_lower) scan->code -= lower << 16;
    renormalise(scan);
    if (in_lower == (lower >= chance)) {
        *estimate = (uint8_t)(2 * states[row].after_more_probable + likely);
        return likely;
    }
    *estimate = (uint8_t)(2 * states[row].after_less_probable + (likely ^ states[row].swaps));
    return !likely;
}

static uint32_t decide_evenly(jpeg_scan *scan) {
    return decide(scan, &(uint8_t){EVEN_ODDS});
}

/* Figures F.23 and F.24: the place of a magnitude's top bit, which is at least `top`, then its other bits. */
static uint32_t read_magnitude(jpeg_scan *scan, uint8_t *sizes, uint32_t top) {
    for (; decide(scan, sizes); sizes++)
        if ((top *= 2) == 0x8000) jpeg_bad_data(scan, "a coefficient is impossibly large");
    uint32_t magnitude = top;
    while (top /= 2) magnitude += top * decide(scan, sizes + SIZE_TO_BITS);
    return magnitude;
}

/* F.1.4.4.1.2: the next block's context tells whether this difference was about zero, small or large. */
static uint32_t dc_context(uint32_t bounds, uint32_t less_one, uint32_t negative) {
    if (less_one < (1u << bounds % 16) / 2) return 0;
    return (less_one >= 1u << bounds / 16 ? LARGE : 4) + 4 * negative;
}

/* F.2.4.1. Returns a difference modulo 2^32, and leaves its context in the part. */
static uint32_t read_difference(jpeg_scan *scan, jpeg_part *part, uint32_t context, uint32_t sizes) {
    jpeg_statistics *statistics = &scan->statistics[part->dc_slot];
    uint8_t *estimates = statistics->dc + context;
    part->dc_context = 0;
    if (!decide(scan, estimates)) return 0;
    uint32_t negative = decide(scan, estimates + 1);
    uint32_t less_one = decide(scan, estimates + 2 + negative);
    if (less_one) less_one = read_magnitude(scan, statistics->dc + sizes, 1);
    part->dc_context = dc_context(statistics->dc_bounds, less_one, negative);
    return negative ? ~less_one : less_one + 1;
}

static void decode_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    part->prediction += read_difference(scan, part, part->dc_context, DC_SIZES);
    block[0] = (int16_t)(part->prediction << scan->shift);
}

/* H.1.2.3: a lossless frame takes the contexts of the differences to the left and above together. */
static void decode_difference(jpeg_scan *scan, jpeg_part *part, int16_t *unit) {
    uint32_t left = (uint16_t)unit[-1], above = (uint16_t)(unit - part->component->units.row_size)[1];
    uint32_t sizes = above < LARGE ? SIZES_BELOW_SMALL : SIZES_BELOW_LARGE;
    unit[0] = (int16_t)read_difference(scan, part, 5 * left + above, sizes);
    unit[1] = (int16_t)part->dc_context;
}

static uint32_t next_in_band(const jpeg_scan *scan, uint32_t k) {
    if (k == scan->last) jpeg_bad_data(scan, "a run of zeros goes past the end of its block");
    return k + 1;
}

/* F.2.4.2. Each coefficient has three estimates: for the block's end, for zero, and for the magnitude. */
static void decode_ac(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    jpeg_statistics *statistics = &scan->statistics[part->ac_slot];
    uint8_t *ac = statistics->ac;
    for (uint32_t k = scan->first ? scan->first : 1; k <= scan->last && !decide(scan, ac + 3 * k - 3); k++) {
        while (!decide(scan, ac + 3 * k - 2)) k = next_in_band(scan, k);
        uint32_t negative = decide_evenly(scan), less_one = decide(scan, ac + 3 * k - 1);
        if (less_one && decide(scan, ac + 3 * k - 1))
            less_one =
                read_magnitude(scan, ac + (k <= statistics->ac_bound ? LOW_AC_SIZES : HIGH_AC_SIZES), 2);
        block[k] = (int16_t)((negative ? ~less_one : less_one + 1) << scan->shift);
    }
}

static void decode_sequential(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    decode_dc(scan, part, block);
    decode_ac(scan, part, block);
}

static void refine_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    (void)part;
    block[0] = (int16_t)((uint16_t)block[0] | decide_evenly(scan) << scan->shift);
}

/* G.1.3.3. The block cannot end before the last coefficient that earlier scans made other than zero. */
static void refine_ac(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    uint8_t *ac = scan->statistics[part->ac_slot].ac;
    int step = 1 << scan->shift;
    uint32_t known = scan->last;
    while (known && !block[known]) known--;
    for (uint32_t k = scan->first; k <= scan->last && (k <= known || !decide(scan, ac + 3 * k - 3)); k++) {
        while (!block[k] && !decide(scan, ac + 3 * k - 2)) k = next_in_band(scan, k);
        int16_t *at = block + k;
        if (!*at)
            *at = (int16_t)(decide_evenly(scan) ? -step : step);
        else if (decide(scan, ac + 3 * k - 1))
            *at = (int16_t)(*at < 0 ? *at - step : *at + step);
    }
}

/* D.2.7 */
static void begin_interval(jpeg_scan *scan) {
    for (const jpeg_part *part = scan->parts; part < scan->parts + scan->part_count; part++) {
        fill_bytes(scan->statistics[part->dc_slot].dc, 0, sizeof scan->statistics->dc);
        fill_bytes(scan->statistics[part->ac_slot].ac, 0, sizeof scan->statistics->ac);
    }
    scan->interval = 0x10000;
    scan->code = scan->unused = 0;
    for (uint32_t i = 0; i < 2; i++) {
        byte_in(scan);
        scan->code <<= 8;
    }
}

void jpeg_use_arithmetic(jpeg_scan *scan) {
    scan->begin_interval = begin_interval;
    if (scan->predictor)
        scan->decode_unit = decode_difference;
    else if (scan->first)
        scan->decode_unit = scan->refines ? refine_ac : decode_ac;
    else if (!scan->last)
        scan->decode_unit = scan->refines ? refine_dc : decode_dc;
    else
        scan->decode_unit = decode_sequential;
}
