/* Enlarges each component to the picture's size and converts the colours (ITU-T T.871, section 7).
 *
 * A component that has half the samples, across, down or both ways, is interpolated: 3 parts of the nearest
 * sample to 1 of the next, with halves rounded up and down by turns. At any other ratio, in a lossless frame,
 * or if it is halved across and at most two samples wide, its samples are repeated. */
#include "jpeg.h"

#define QUAD(a, b, c, d) ((a) | (quad)(b) << 16 | (quad)(c) << 32 | (quad)(d) << 48)

INLINE quad blend_rows(const uint16_t *near, const uint16_t *far, uint32_t x) {
    return 3 * load_quad(near + x) + load_quad(far + x);
}

static void double_down(const uint16_t *near, const uint16_t *far, uint32_t count, uint32_t bias,
                        uint16_t *out) {
    for (uint32_t x = 0; x < count; x += 4)
        store_quad(out + x, (blend_rows(near, far, x) + bias * EACH_OF_4) >> 2 & 0xFFF * EACH_OF_4);
}

/* The four samples that stand for b and c, from those and their neighbours, which are all four times over. */
INLINE quad interpolate(quad a, quad b, quad c, quad d, quad bias) {
    return (a + b * QUAD(3, 3, 1, 0) + c * QUAD(0, 1, 3, 3) + (d << 48) + bias) >> 4 & 0xFFF * EACH_OF_4;
}

/* Doubles down as well, unless `far` is `near`. The samples at the edges stand in for those beyond. */
static void double_across(uint16_t *near, uint16_t *far, uint32_t count, quad bias, uint16_t *out) {
    near[count] = near[count - 1];
    far[count] = far[count - 1];
    quad here = blend_rows(near, far, 0), before = here & 0xFFFF;
    for (uint32_t x = 0; x < count; x += 4, out += 8) {
        quad next = blend_rows(near, far, x + 4), second = here >> 16 & 0xFFFF, third = here >> 32 & 0xFFFF;
        store_quad(out, interpolate(before, here & 0xFFFF, second, third, bias));
        before = here >> 48;
        store_quad(out + 4, interpolate(second, third, before, next, bias));
        here = next;
    }
}

static void repeat(const uint16_t *in, uint32_t has, uint32_t of, uint32_t count, uint16_t *out) {
    for (uint32_t x = 0; x < count; x++) out[x] = in[x * has / of];
}

static const uint16_t *enlarged_row(const jpeg_file *jpeg, const jpeg_component *c, uint32_t y) {
    uint32_t row = y * c->down / jpeg->down;
    uint32_t other_row = y % 2 ? smaller(row + 1, c->height - 1) : row ? row - 1 : 0;
    uint16_t *near = jpeg_sample_row(c, row), *far = jpeg_sample_row(c, other_row), *out = c->enlarged;
    bool full_across = c->across == jpeg->across, half_down = !jpeg->lossless && 2 * c->down == jpeg->down;
    bool half_across = !jpeg->lossless && 2 * c->across == jpeg->across && c->width > 2;
    if (full_across && !half_down) return near;
    if (full_across)
        double_down(near, far, c->width, 1 + y % 2, out);
    else if (half_across && half_down)
        double_across(near, far, c->width, QUAD(8, 7, 8, 7), out);
    else if (half_across && c->down == jpeg->down)
        double_across(near, near, c->width, QUAD(4, 8, 4, 8), out);
    else
        repeat(near, c->across, jpeg->across, jpeg->width, out);
    return out;
}

/* The factors 1.402, -0.34414, -0.71414 and 1.772, times 65536. */
enum { RED_CR = 91881, GREEN_CB = -22554, GREEN_CR = -46802, BLUE_CB = 116130 };

/* The rounded sum of both differences' shares in a colour. The products need 32 bits, so the even samples and
 * the odd ones take turns. */
INLINE quad share(quad cb, int cb_factor, quad cr, int cr_factor, uint32_t top) {
    quad bias = ((LIFT << 16) + 0x8000 - (top + 1) / 2 * (uint32_t)(cb_factor + cr_factor)) * EACH_OF_2;
    quad even = (cb & EVEN_SAMPLES) * (quad)cb_factor + (cr & EVEN_SAMPLES) * (quad)cr_factor + bias;
    quad odd =
        (cb >> 16 & EVEN_SAMPLES) * (quad)cb_factor + (cr >> 16 & EVEN_SAMPLES) * (quad)cr_factor + bias;
    return ((even >> 16 & EVEN_SAMPLES) | (odd & ~EVEN_SAMPLES)) - LIFT * EACH_OF_4;
}

INLINE void convert_ycc(quad colours[3], uint32_t top) {
    quad luma = colours[0], cb = colours[1], cr = colours[2];
    colours[0] = luma + share(cb, 0, cr, RED_CR, top);
    colours[1] = luma + share(cb, GREEN_CB, cr, GREEN_CR, top);
    colours[2] = luma + share(cb, BLUE_CB, cr, 0, top);
    if (!((colours[0] | colours[1] | colours[2]) & ~(top * EACH_OF_4))) return;
    UNROLLED for (uint32_t i = 0; i < 3; i++) colours[i] = clamp_quad(colours[i], top);
}

INLINE void store_4_bytes(uint8_t *at, quad value) {
    copy_bytes(at, &value, 4);
}

/* The usual rows, of 8 bits, have ways of their own. Each makes `count` pixels, a multiple of four. */
static void make_grey(const uint16_t *plane, uint32_t count, uint8_t *out) {
    for (uint32_t x = 0; x < count; x += 4) {
        quad greys = load_quad(plane + x), twos = (greys | greys >> 8) & EVEN_SAMPLES;
        store_4_bytes(out + x, twos | twos >> 16);
    }
}

static void make_three(const uint16_t *const planes[3], uint32_t count, bool converts, uint8_t *out) {
    const uint16_t *first = planes[0], *second = planes[1], *third = planes[2];
    for (uint32_t x = 0; x < count; x += 4, out += 12) {
        quad colours[3] = {load_quad(first + x), load_quad(second + x), load_quad(third + x)};
        if (converts) convert_ycc(colours, 255);
        quad twos = colours[0] | colours[1] << 8;
        quad even = (twos & EVEN_SAMPLES) | (colours[2] & EVEN_SAMPLES) << 16; /* pixels 0 and 2 */
        quad odd = (twos >> 16 & EVEN_SAMPLES) | (colours[2] & ~EVEN_SAMPLES);
        store_quad(out, (uint32_t)even | (quad)(uint32_t)odd << 24 | even >> 32 << 48);
        store_4_bytes(out + 8, even >> 48 | odd >> 32 << 8);
    }
}

/* Makes the pixels from x on. Adobe's inks are inverted, but YCCK converts to three that are not. */
static void make_any(const jpeg_file *jpeg, const uint16_t *const planes[], uint32_t x, uint8_t *row) {
    uint32_t count = jpeg->component_count, top = jpeg->components->top, size = top > 255 ? 2 : 1;
    for (uint32_t width = jpeg->width; x < width; x += 4) {
        quad colours[MAX_COMPONENTS] = {0};
        for (uint32_t i = 0; i < count; i++) colours[i] = load_quad(planes[i] + x);
        if (jpeg->converts) convert_ycc(colours, top);
        for (uint32_t i = 0; i < count; i++) {
            quad samples = colours[i];
            if (jpeg->inverts && (i == 3 || !jpeg->converts)) samples = top * EACH_OF_4 - samples;
            uint8_t *out = row + (x * count + i) * size;
            for (uint32_t left = smaller(4, width - x); left; left--, samples >>= 16, out += count * size) {
                if (size == 2) out[0] = (uint8_t)(samples >> 8);
                out[size - 1] = (uint8_t)samples;
            }
        }
    }
}

void jpeg_make_row(const jpeg_file *jpeg, uint32_t y, uint8_t *row) {
    const uint16_t *planes[MAX_COMPONENTS];
    uint32_t count = jpeg->component_count;
    for (uint32_t i = 0; i < count; i++) planes[i] = enlarged_row(jpeg, &jpeg->components[i], y);
    uint32_t usual = jpeg->depth == 8 && (count == 1 || count == 3) ? jpeg->width / 4 * 4 : 0;
    if (count == 1) make_grey(planes[0], usual, row);
    if (count == 3) make_three(planes, usual, jpeg->converts, row);
    make_any(jpeg, planes, usual, row);
}
