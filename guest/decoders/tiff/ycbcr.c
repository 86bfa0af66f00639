/* Converts YCbCr to RGB by sections 20 and 21, for a page whose coefficients or range are not the view's. */
#include "tiff.h"

enum { POINT = 20, ONE = 1 << POINT }; /* all numbers here have this many bits of fraction */
enum { RED, GREEN, BLUE };

/* Replaces the numbers by the tag's. Returns whether any of them moves by more than `leeway`. */
static bool read_numbers(const tiff_page *page, uint32_t tag, int64_t *numbers, uint32_t count,
                         int64_t leeway) {
    const tiff_entry *entry = tiff_find(&page->directory, tag);
    bool differs = false;
    for (uint32_t i = 0, fraction[2]; i < count && entry && entry->count == count; i++) {
        if (!tiff_fraction(&page->directory, entry, i, fraction))
            damaged("the coefficients or the range of YCbCr cannot be read", entry->offset);
        int64_t number = (int64_t)(((uint64_t)fraction[0] * ONE + fraction[1] / 2) / fraction[1]);
        differs |= number > numbers[i] + leeway || number < numbers[i] - leeway;
        numbers[i] = number;
    }
    return differs;
}

/* With these bounds no product below passes 2^63. */
static bool is_reasonable(const int64_t luma[3], const int64_t range[6], int64_t largest) {
    bool is = luma[RED] <= ONE && luma[BLUE] <= ONE && luma[GREEN] >= ONE / 8 && luma[GREEN] <= ONE;
    for (uint32_t i = 0; i < 6; i += 2)
        is &= range[i + 1] <= 2 * largest * ONE && range[i + 1] - range[i] >= largest * ONE / 8;
    return is;
}

bool tiff_make_matrix(const tiff_page *page, tiff_matrix *matrix) {
    int64_t largest = (1 << page->depth) - 1, half = 1 << (page->depth - 1);
    int64_t luma[3] = {299 * ONE / 1000, 587 * ONE / 1000, 114 * ONE / 1000};
    int64_t range[6] = {0, largest * ONE, half * ONE, largest * ONE, half * ONE, largest * ONE};
    bool has_own_luma = read_numbers(page, YCBCR_COEFFICIENTS, luma, 3, ONE / 2048);
    bool has_own_range = read_numbers(page, REFERENCE_BLACK_WHITE, range, 6, ONE / 16);
    if (!has_own_luma && !has_own_range) return false;
    if (!is_reasonable(luma, range, largest))
        unsupported("YCbCr with such coefficients or such a range", page->directory.offset);
    int64_t from_cr = 2 * (ONE - luma[RED]), from_cb = 2 * (ONE - luma[BLUE]);
    const int64_t shares[3][3] = {
        {ONE, 0, from_cr},
        {ONE, -from_cb * luma[BLUE] / luma[GREEN], -from_cr * luma[RED] / luma[GREEN]},
        {ONE, from_cb, 0},
    };
    for (uint32_t colour = RED; colour <= BLUE; colour++) {
        int64_t *weights = matrix->weights[colour];
        weights[3] = ONE / 2; /* to round */
        for (size_t i = 0; i < 3; i++) {
            int64_t black = range[2 * i], white = range[2 * i + 1];
            weights[i] = shares[colour][i] * (i ? half - 1 : largest) * ONE / (white - black);
            weights[3] -= weights[i] * black / ONE;
        }
    }
    return true;
}

void tiff_convert_ycbcr(const tiff_page *page, const tiff_matrix *matrix, uint8_t *row) {
    uint32_t largest = (1u << page->depth) - 1, step = 3 + (page->alpha != ALPHA_NONE);
    bool is_wide = page->depth > 8;
    for (uint32_t at = 0; at < page->width * step; at += step) {
        int64_t y = tiff_sample(row, at, is_wide), cb = tiff_sample(row, at + 1, is_wide);
        int64_t cr = tiff_sample(row, at + 2, is_wide);
        for (uint32_t colour = RED; colour <= BLUE; colour++) {
            const int64_t *weights = matrix->weights[colour];
            int64_t sum = weights[0] * y + weights[1] * cb + weights[2] * cr + weights[3];
            uint32_t value = sum < 0 ? 0 : smaller((uint32_t)((uint64_t)sum >> POINT), largest);
            tiff_set_sample(row, at + colour, is_wide, value);
        }
    }
}
