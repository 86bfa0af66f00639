/* Reads from libtiff's tags what a page's samples mean, and turns them into the colours of the view. */
#include "archive/picture/reference_tiff.h"

#include <math.h>
#include <string.h>

static uint16_t short_field(const vt_tiff_handle *page, uint32_t field, uint16_t usual) {
    page->file->call->TIFFGetField(page->tiff, field, &usual);
    return usual;
}

static uint16_t read_photometric(const vt_tiff_handle *page, uint16_t samples) {
    uint16_t compression = short_field(page, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    bool is_fax = compression >= COMPRESSION_CCITTRLE && compression <= COMPRESSION_CCITTFAX4;
    uint16_t grey = is_fax ? PHOTOMETRIC_MINISWHITE : PHOTOMETRIC_MINISBLACK;
    uint16_t photometric = short_field(page, TIFFTAG_PHOTOMETRIC, samples >= 3 ? PHOTOMETRIC_RGB : grey);
    return photometric == PHOTOMETRIC_YCBCR && samples == 1 ? PHOTOMETRIC_MINISBLACK : photometric;
}

static bool read_floats(const vt_tiff_handle *page, uint32_t field, float *values, size_t count,
                        float leeway) {
    const float *found;
    if (!page->file->call->TIFFGetField(page->tiff, field, &found)) return false;
    bool differs = false;
    for (size_t i = 0; i < count; i++) differs |= fabsf(found[i] - values[i]) > leeway;
    memcpy(values, found, count * sizeof *values);
    return differs;
}

/* Returns the view's Colour. */
static uint32_t read_ycbcr(vt_tiff_colour *colour, const vt_tiff_handle *page) {
    vt_tiff_layout *layout = &colour->layout;
    layout->converts_jpeg =
        short_field(page, TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG && !layout->is_planar;
    if (layout->converts_jpeg) return COLOUR_RGB;
    page->file->call->TIFFGetFieldDefaulted(page->tiff, TIFFTAG_YCBCRSUBSAMPLING,
                                            layout->is_planar ? &layout->chroma_width : &layout->block_width,
                                            layout->is_planar ? &layout->chroma_height
                                                              : &layout->block_height);
    float largest = (float)((1 << layout->depth) - 1), half = (largest + 1) / 2;
    memcpy(colour->luma, (float[]){0.299f, 0.587f, 0.114f}, sizeof colour->luma);
    memcpy(colour->range, (float[]){0, largest, half, largest, half, largest}, sizeof colour->range);
    colour->converts_ycbcr = read_floats(page, TIFFTAG_YCBCRCOEFFICIENTS, colour->luma, 3, 1.0f / 2048);
    colour->converts_ycbcr |= read_floats(page, TIFFTAG_REFERENCEBLACKWHITE, colour->range, 6, 1.0f / 16);
    return colour->converts_ycbcr ? COLOUR_RGB : COLOUR_YCBCR;
}

/* Returns the view's Colour, or 0. */
static uint32_t read_colour(vt_tiff_colour *colour, const vt_tiff_handle *page) {
    switch (colour->photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MASK: return COLOUR_GREY;
    case PHOTOMETRIC_RGB: return COLOUR_RGB;
    case PHOTOMETRIC_PALETTE: return COLOUR_PALETTE;
    case PHOTOMETRIC_SEPARATED: return short_field(page, TIFFTAG_INKSET, 1) == INKSET_CMYK ? COLOUR_CMYK : 0;
    case PHOTOMETRIC_YCBCR: return read_ycbcr(colour, page);
    default: return 0;
    }
}

/* Returns the view's Alpha, and picks its sample. */
static uint32_t pick_alpha(vt_tiff_colour *colour, const vt_tiff_handle *page) {
    vt_tiff_layout *layout = &colour->layout;
    uint16_t count = 0, photometric = colour->photometric;
    const uint16_t *kinds = NULL;
    page->file->call->TIFFGetField(page->tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    bool may_be_premultiplied = photometric >= PHOTOMETRIC_MINISBLACK && photometric <= PHOTOMETRIC_PALETTE;
    for (uint16_t i = 0; i < count && colour->colours + i < layout->samples; i++) {
        bool is_straight = kinds[i] == EXTRASAMPLE_UNASSALPHA;
        if (!is_straight && (kinds[i] != EXTRASAMPLE_ASSOCALPHA || !may_be_premultiplied)) continue;
        layout->picks[layout->count++] = colour->colours + i;
        return is_straight ? ALPHA_STRAIGHT : ALPHA_PREMULTIPLIED;
    }
    return ALPHA_NONE;
}

/* libtiff's predictor and JPEG take a plane of chroma to be as wide as the picture. */
static bool has_plain_chroma(const vt_tiff_layout *layout, const vt_tiff_handle *page) {
    uint64_t in_planes = (uint64_t)layout->chroma_width * layout->chroma_height;
    uint64_t sharing = in_planes * layout->block_width * layout->block_height;
    uint16_t compression = short_field(page, TIFFTAG_COMPRESSION, 0);
    bool may_predict = compression == COMPRESSION_LZW || compression == COMPRESSION_DEFLATE ||
                       compression == COMPRESSION_ADOBE_DEFLATE;
    if (in_planes > 1 &&
        (compression == COMPRESSION_JPEG || (may_predict && short_field(page, TIFFTAG_PREDICTOR, 1) != 1)))
        return false;
    return sharing == 1 || (sharing > 1 && layout->samples == 3 && layout->depth % 8 == 0);
}

vt_status vt_tiff_describe(vt_tiff_colour *colour, vt_reference *reference, const vt_tiff_handle *page,
                           vt_error *error) {
    vt_tiff_layout *layout = &colour->layout;
    vt_picture *picture = &reference->picture;
    *colour = (vt_tiff_colour){.layout = {.picks = {0, 1, 2, 3},
                                          .block_width = 1,
                                          .block_height = 1,
                                          .chroma_width = 1,
                                          .chroma_height = 1},
                               .coloured = colour->coloured};
    page->file->call->TIFFGetField(page->tiff, TIFFTAG_IMAGEWIDTH, &layout->width);
    page->file->call->TIFFGetField(page->tiff, TIFFTAG_IMAGELENGTH, &layout->height);
    layout->depth = short_field(page, TIFFTAG_BITSPERSAMPLE, 1);
    layout->samples = short_field(page, TIFFTAG_SAMPLESPERPIXEL, 1);
    layout->is_planar =
        layout->samples > 1 && short_field(page, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    if (page->file->has_ignored_palette)
        return VT_FAIL(error, VT_REFUSED, "it passes over a colour map that BitsPerSample does not precede");
    if (!layout->depth || layout->depth > 16 || layout->width - 1 >= PICTURE_MAX_SIDE ||
        layout->height - 1 >= PICTURE_MAX_SIDE)
        return VT_FAIL(error, VT_REFUSED, "its depth or size is beyond the view");
    colour->photometric = read_photometric(page, layout->samples);
    *picture = (vt_picture){layout->width, layout->height, read_colour(colour, page), .depth = layout->depth};
    layout->count = colour->colours = (uint16_t)vt_picture_colours(picture);
    if (!picture->colour || layout->samples < colour->colours)
        return VT_FAIL(error, VT_REFUSED, "its colours are beyond the view");
    if (!has_plain_chroma(layout, page))
        return VT_FAIL(error, VT_REFUSED, "it misreads chroma that is subsampled in this way");
    picture->alpha = pick_alpha(colour, page);
    if (picture->colour == COLOUR_PALETTE) vt_tiff_add_palette(reference, page, layout->depth);
    if (picture->colour == COLOUR_PALETTE && picture->alpha) {
        picture->colour = COLOUR_RGB;
        picture->depth = 16;
    }
    return VT_OK;
}

/* TIFF 6.0, sections 20 and 21. libtiff's own conversion is for 8 bits only, and cuts off fractions early. */
static void convert_ycbcr(const vt_tiff_colour *colour, const vt_picture *picture, uint8_t *row) {
    double largest = vt_picture_largest_sample(picture), red = colour->luma[0], blue = colour->luma[2];
    size_t step = colour->layout.count;
    for (size_t at = 0; at < picture->width * step; at += step) {
        double full[3];
        for (size_t i = 0; i < 3; i++) {
            double black = colour->range[2 * i], white = colour->range[2 * i + 1];
            double scale = i ? (largest - 1) / 2 : largest;
            full[i] = (vt_picture_sample(picture, row, at + i) - black) * scale / (white - black);
        }
        double to_red = full[2] * (2 - 2 * red), to_blue = full[1] * (2 - 2 * blue);
        double to[3] = {to_red, -(red * to_red + blue * to_blue) / colour->luma[1], to_blue};
        for (size_t i = 0; i < 3; i++)
            vt_tiff_put_sample(row, at + i, picture->depth,
                               (uint32_t)lround(fmin(fmax(full[0] + to[i], 0), largest)));
    }
}

static const uint8_t *colour_indices(vt_tiff_colour *colour, const vt_picture *picture, const uint8_t *row) {
    const vt_picture stored = {.depth = colour->layout.depth};
    vt_bytes palette = vt_picture_find(picture, TAG_PALETTE);
    colour->coloured.size = 0;
    uint8_t *out = palette.data ? vt_buffer_extend(&colour->coloured, (size_t)8 * picture->width) : NULL;
    for (size_t x = 0; out && x < picture->width; x++) {
        double alpha =
            (double)vt_picture_sample(&stored, row, 2 * x + 1) / vt_picture_largest_sample(&stored);
        memcpy(out + 8 * x, palette.data + (size_t)8 * vt_picture_sample(&stored, row, 2 * x), 6);
        vt_tiff_put_sample(out, 4 * x + 3, 16, (uint32_t)lround(alpha * 65535));
    }
    return out;
}

static void invert(const vt_picture *picture, size_t step, uint8_t *row) {
    uint32_t largest = vt_picture_largest_sample(picture);
    size_t at = 0, count = picture->width * step;
    for (uint64_t word; step == 1 && largest < 256 && at + 8 <= count; at += 8) {
        memcpy(&word, row + at, 8);
        word ^= largest * UINT64_C(0x0101010101010101);
        memcpy(row + at, &word, 8);
    }
    for (; at < count; at += step)
        vt_tiff_put_sample(row, at, picture->depth, largest - vt_picture_sample(picture, row, at));
}

const uint8_t *vt_tiff_convert(vt_tiff_colour *colour, const vt_picture *picture, uint8_t *row) {
    if (colour->photometric == PHOTOMETRIC_PALETTE && picture->alpha)
        return colour_indices(colour, picture, row);
    if (colour->photometric == PHOTOMETRIC_MINISWHITE) invert(picture, colour->layout.count, row);
    if (colour->converts_ycbcr) convert_ycbcr(colour, picture, row);
    return row;
}
