/* Converts pixels to grey or RGB by the rules of picture.schema, part 1. */
#include "archive/picture/display.h"

#include <math.h>

enum { OPACITY = 3, LARGEST_IN_PALETTE = 65535 };

static uint32_t palette_value(vt_bytes palette, size_t entry, size_t sample) {
    if (8 * entry >= palette.size) return sample == OPACITY ? LARGEST_IN_PALETTE : 0;
    const uint8_t *at = palette.data + 8 * entry + 2 * sample;
    return (uint32_t)at[0] << 8 | at[1];
}

vt_display vt_display_of(const vt_picture *picture) {
    vt_display display = {.transparent = vt_picture_find(picture, TAG_TRANSPARENT)};
    display.form = (vt_picture){
        .width = picture->width,
        .height = picture->height,
        .colour = picture->colour == COLOUR_GREY ? COLOUR_GREY : COLOUR_RGB,
        .depth = picture->colour == COLOUR_PALETTE ? 8 : picture->depth,
        .alpha = picture->alpha || display.transparent.data ? ALPHA_STRAIGHT : ALPHA_NONE,
    };
    if (picture->colour == COLOUR_PALETTE) display.palette = vt_picture_find(picture, TAG_PALETTE);
    for (size_t i = 0; i < display.palette.size / 2; i++) {
        uint32_t value = palette_value(display.palette, i / 4, i % 4);
        if (value % 257) display.form.depth = 16;
        if (i % 4 == OPACITY && value < LARGEST_IN_PALETTE) display.form.alpha = ALPHA_STRAIGHT;
    }
    return display;
}

/* value * times / over, rounded. All are below 2^16. */
static uint32_t scaled(uint32_t value, uint32_t times, uint32_t over) {
    return (value * times + over / 2) / over;
}

static void convert_ycbcr(uint32_t pixel[3], uint32_t largest) {
    double half = (largest + 1) / 2.0, luma = pixel[0], cb = pixel[1] - half, cr = pixel[2] - half;
    double rgb[3] = {luma + 1.402 * cr, luma - 0.344136 * cb - 0.714136 * cr, luma + 1.772 * cb};
    for (int i = 0; i < 3; i++) pixel[i] = (uint32_t)lround(fmin(fmax(rgb[i], 0), largest));
}

/* Fills the first one or three places of `pixel` and its OPACITY, from 0 to the value returned. */
static uint32_t convert_pixel(const vt_display *display, const vt_picture *picture, const uint32_t *samples,
                              uint32_t colours, uint32_t pixel[4]) {
    uint32_t largest = vt_picture_largest_sample(picture);
    if (display->palette.data) {
        for (size_t i = 0; i < 4; i++) pixel[i] = palette_value(display->palette, samples[0], i);
        return LARGEST_IN_PALETTE;
    }
    bool is_clear = display->transparent.data;
    for (uint32_t i = 0; is_clear && i < colours; i++)
        is_clear = samples[i] == vt_get_number(display->transparent, i);
    uint32_t opacity = pixel[OPACITY] = picture->alpha ? samples[colours] : is_clear ? 0 : largest;
    for (uint32_t i = 0; i < 3; i++) {
        pixel[i] = samples[i];
        if (picture->colour == COLOUR_CMYK)
            pixel[i] = scaled(largest - samples[i], largest - samples[3], largest);
        if (picture->alpha == ALPHA_PREMULTIPLIED && opacity)
            pixel[i] = samples[i] < opacity ? scaled(samples[i], largest, opacity) : largest;
    }
    if (picture->colour == COLOUR_YCBCR) convert_ycbcr(pixel, largest);
    return largest;
}

void vt_display_row(const vt_display *display, const vt_picture *picture, vt_bytes row, vt_buffer *out) {
    const vt_picture *form = &display->form;
    if (form->colour == picture->colour && form->depth == picture->depth && form->alpha == picture->alpha) {
        vt_buffer_append(out, row.data, row.size);
        return;
    }
    uint8_t *at = vt_buffer_extend(out, (size_t)vt_picture_row_size(form));
    uint32_t colours = vt_picture_colours(picture), count = vt_picture_samples(picture);
    uint32_t out_colours = vt_picture_colours(form), out_count = vt_picture_samples(form);
    uint32_t out_largest = vt_picture_largest_sample(form);
    for (size_t x = 0; at && x < picture->width; x++) {
        uint32_t samples[5] = {0}, pixel[4];
        for (uint32_t i = 0; i < count; i++) samples[i] = vt_picture_sample(picture, row.data, x * count + i);
        uint32_t largest = convert_pixel(display, picture, samples, colours, pixel);
        for (uint32_t i = 0; i < out_count; i++) {
            uint32_t value = pixel[i < out_colours ? i : OPACITY];
            if (largest != out_largest) value = scaled(value, out_largest, largest);
            if (form->depth > 8) *at++ = (uint8_t)(value >> 8);
            *at++ = (uint8_t)value;
        }
    }
}
