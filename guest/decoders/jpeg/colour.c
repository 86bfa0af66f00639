/* Enlarges each component to the picture's size and converts the colours (ITU-T T.871, section 7).
 *
 * A component that has half the samples, across, down or both ways, is interpolated: 3 parts of the nearest
 * sample to 1 of the next, with halves rounded up and down by turns. At any other ratio, or if it is halved
 * across and at most two samples wide, its samples are repeated. */
#include "jpeg.h"

static void double_down(const uint8_t *near, const uint8_t *far, uint32_t count, uint32_t bias,
                        uint8_t *out) {
    for (uint32_t x = 0; x < count; x++) out[x] = (uint8_t)((3u * near[x] + far[x] + bias) / 4);
}

static void double_across(const uint8_t *in, uint32_t count, uint8_t *out) {
    uint32_t here = in[0];
    *out++ = (uint8_t)here;
    for (uint32_t x = 1; x < count; x++, out += 2) {
        uint32_t next = in[x];
        out[0] = (uint8_t)((3 * here + next + 2) / 4);
        out[1] = (uint8_t)((3 * next + here + 1) / 4);
        here = next;
    }
    *out = (uint8_t)here;
}

static void double_both_ways(const uint8_t *near, const uint8_t *far, uint32_t count, uint8_t *out) {
    uint32_t here = 3u * near[0] + far[0];
    *out++ = (uint8_t)((4 * here + 8) / 16);
    for (uint32_t x = 1; x < count; x++, out += 2) {
        uint32_t next = 3u * near[x] + far[x];
        out[0] = (uint8_t)((3 * here + next + 7) / 16);
        out[1] = (uint8_t)((3 * next + here + 8) / 16);
        here = next;
    }
    *out = (uint8_t)((4 * here + 7) / 16);
}

static const uint8_t *enlarged_row(const jpeg_file *jpeg, const jpeg_component *c, uint32_t y) {
    uint32_t row = y * c->down / jpeg->down;
    uint32_t other_row = y % 2 ? smaller(row + 1, c->height - 1) : row ? row - 1 : 0;
    const uint8_t *near = jpeg_sample_row(c, row), *far = jpeg_sample_row(c, other_row);
    bool full_across = c->across == jpeg->across, half_across = 2 * c->across == jpeg->across && c->width > 2;
    bool half_down = 2 * c->down == jpeg->down;
    uint8_t *out = c->enlarged;
    if (full_across && !half_down) return near;
    if (full_across)
        double_down(near, far, c->width, 1 + y % 2, out);
    else if (half_across && half_down)
        double_both_ways(near, far, c->width, out);
    else if (half_across && c->down == jpeg->down)
        double_across(near, c->width, out);
    else
        for (uint32_t x = 0, width = jpeg->width, has = c->across, of = jpeg->across; x < width; x++)
            out[x] = near[x * has / of];
    return out;
}

/* The factors 1.402, 0.34414, 0.71414 and 1.772, times 65536. Sums are modulo 2^32. */
enum { RED_CR = 91881, GREEN_CB = 22554, GREEN_CR = 46802, BLUE_CB = 116130, HALF = 32768 };

static void convert_ycc(const uint8_t *const planes[3], uint32_t count, uint32_t step, uint8_t *out) {
    const uint8_t *lumas = planes[0], *blues = planes[1], *reds = planes[2];
    for (uint32_t x = 0; x < count; x++, out += step) {
        uint32_t luma = (uint32_t)lumas[x] << 16, cb = blues[x], cr = reds[x];
        uint32_t red = luma + RED_CR * cr - (128 * RED_CR - HALF);
        uint32_t green = luma + (128 * (GREEN_CB + GREEN_CR) + HALF) - (GREEN_CB * cb + GREEN_CR * cr);
        uint32_t blue = luma + BLUE_CB * cb - (128 * BLUE_CB - HALF);
        out[0] = (uint8_t)(red >> 16);
        out[1] = (uint8_t)(green >> 16);
        out[2] = (uint8_t)(blue >> 16);
        if ((red | green | blue) >> 16 <= 255) continue;
        out[0] = jpeg_clamp(red, 16);
        out[1] = jpeg_clamp(green, 16);
        out[2] = jpeg_clamp(blue, 16);
    }
}

/* Four components are inks as Adobe stores them, 255 being none; but YCCK converts to 0 being none. */
void jpeg_make_row(const jpeg_file *jpeg, uint32_t y, uint8_t *row) {
    const uint8_t *planes[MAX_COMPONENTS];
    uint32_t count = jpeg->component_count, width = jpeg->width;
    for (uint32_t i = 0; i < count; i++) planes[i] = enlarged_row(jpeg, &jpeg->components[i], y);
    if (count == 1) {
        copy_bytes(row, planes[0], width);
        return;
    }
    bool converts = count >= 3 && jpeg->is_ycc;
    if (converts) convert_ycc(planes, width, count, row);
    for (uint32_t i = converts ? 3 : 0; i < count; i++) {
        const uint8_t *plane = planes[i];
        for (uint32_t x = 0; x < width; x++) row[count * x + i] = jpeg->inverts ? 255 - plane[x] : plane[x];
    }
}
