/* Asks libpng for each kind of chunk that it knows. */
#include "archive/picture/reference_png.h"

#include <string.h>

#define ADD_NUMBERS(picture, tag, ...) \
    vt_picture_add_numbers(picture, tag, (uint32_t[]){__VA_ARGS__}, VT_COUNT(((uint32_t[]){__VA_ARGS__})))

uint64_t vt_libpng_tags_of(const char *chunk) {
    static const struct {
        const char *chunks;
        uint64_t tags;
    } groups[] = {
        /* libpng drops all four when it dislikes one. */
        {"gAMA cHRM sRGB iCCP", VT_TAG_BIT(TAG_GAMMA) | VT_TAG_BIT(TAG_CHROMATICITIES) |
                                    VT_TAG_BIT(TAG_INTENT) | VT_TAG_BIT(TAG_PROFILE)},
        {"PLTE tRNS", VT_TAG_BIT(TAG_PALETTE) | VT_TAG_BIT(TAG_TRANSPARENT)},
        {"PLTE bKGD", VT_TAG_BIT(TAG_BACKGROUND)},
        {"sBIT", VT_TAG_BIT(TAG_SIGNIFICANT_BITS)},
        {"pHYs", VT_TAG_BIT(TAG_RESOLUTION)},
        {"tIME", VT_TAG_BIT(TAG_TIME)},
        {"eXIf", VT_TAG_BIT(TAG_EXIF)},
        {"tEXt zTXt iTXt", VT_TAG_BIT(TAG_TEXT) | VT_TAG_BIT(TAG_XMP)},
    };
    uint64_t tags = 0;
    for (size_t i = 0; i < VT_COUNT(groups); i++)
        if (!chunk || strstr(groups[i].chunks, chunk)) tags |= groups[i].tags;
    return tags;
}

static void add_colour_space(vt_reference *reference, png_structp png, png_infop info) {
    vt_picture *picture = &reference->picture;
    int intent, method;
    if (png_get_sRGB(png, info, &intent)) {
        ADD_NUMBERS(picture, TAG_INTENT, (uint32_t)intent);
        /* libpng then gives sRGB's values for these, whatever the file has. */
        reference->vouches &= ~(VT_TAG_BIT(TAG_GAMMA) | VT_TAG_BIT(TAG_CHROMATICITIES));
    }
    png_fixed_point xy[8];
    if (png_get_gAMA_fixed(png, info, xy)) ADD_NUMBERS(picture, TAG_GAMMA, (uint32_t)xy[0]);
    if (png_get_cHRM_fixed(png, info, xy, xy + 1, xy + 2, xy + 3, xy + 4, xy + 5, xy + 6, xy + 7))
        vt_picture_add_numbers(picture, TAG_CHROMATICITIES, (const uint32_t *)xy, 8);
    png_charp name;
    png_bytep profile;
    png_uint_32 size;
    if (png_get_iCCP(png, info, &name, &method, &profile, &size))
        vt_picture_add(picture, TAG_PROFILE, (vt_bytes){profile, size});
}

static void add_colour(vt_picture *picture, uint32_t tag, const png_color_16 *colour) {
    if (picture->colour == COLOUR_RGB)
        ADD_NUMBERS(picture, tag, colour->red, colour->green, colour->blue);
    else
        ADD_NUMBERS(picture, tag, picture->colour == COLOUR_GREY ? colour->gray : colour->index);
}

static void add_palette_and_transparency(vt_picture *picture, png_structp png, png_infop info) {
    png_bytep opacities = NULL;
    png_color_16p key = NULL;
    png_colorp colours = NULL;
    int opacity_count = 0, count = 0;
    bool is_indexed = picture->colour == COLOUR_PALETTE;
    if (png_get_tRNS(png, info, &opacities, &opacity_count, &key) && !is_indexed)
        add_colour(picture, TAG_TRANSPARENT, key);
    if (!png_get_PLTE(png, info, &colours, &count)) return;
    uint8_t palette[PNG_MAX_PALETTE_LENGTH][8];
    for (int i = 0; i < count; i++) {
        uint8_t entry[4] = {colours[i].red, colours[i].green, colours[i].blue,
                            is_indexed && i < opacity_count ? opacities[i] : 255};
        for (int byte = 0; byte < 8; byte++) palette[i][byte] = entry[byte / 2];
    }
    vt_picture_add(picture, TAG_PALETTE, (vt_bytes){(const uint8_t *)palette, 8 * (size_t)count});
}

static void add_significant_bits(vt_picture *picture, const png_color_8 *bits) {
    if (picture->colour == COLOUR_GREY)
        vt_picture_add_numbers(picture, TAG_SIGNIFICANT_BITS, (uint32_t[]){bits->gray, bits->alpha},
                               1 + picture->alpha);
    else
        vt_picture_add_numbers(picture, TAG_SIGNIFICANT_BITS,
                               (uint32_t[]){bits->red, bits->green, bits->blue, bits->alpha},
                               3 + picture->alpha);
}

static vt_bytes bytes_of(const char *text) {
    return (vt_bytes){(const uint8_t *)text, text ? strlen(text) : 0};
}

static void add_texts(vt_reference *reference, png_structp png, png_infop info) {
    png_textp texts;
    bool has_xmp = false;
    for (int i = 0, count = png_get_text(png, info, &texts, NULL); i < count; i++) {
        const png_text *text = &texts[i];
        bool is_international = text->compression >= PNG_ITXT_COMPRESSION_NONE;
        vt_bytes pieces[4] = {bytes_of(text->key), bytes_of(text->lang), bytes_of(text->lang_key),
                              bytes_of(text->text)};
        if (is_international && !has_xmp && strcmp(text->key, "XML:com.adobe.xmp") == 0) {
            vt_picture_add(&reference->picture, TAG_XMP, pieces[3]);
            has_xmp = true;
        } else {
            vt_reference_add_text(reference, pieces, is_international ? 0xE : 0);
        }
    }
}

void vt_libpng_add_properties(vt_reference *reference, png_structp png, png_infop info) {
    vt_picture *picture = &reference->picture;
    add_colour_space(reference, png, info);
    add_palette_and_transparency(picture, png, info);
    add_texts(reference, png, info);
    png_color_16p background;
    if (png_get_bKGD(png, info, &background)) add_colour(picture, TAG_BACKGROUND, background);
    png_color_8p bits;
    if (png_get_sBIT(png, info, &bits)) add_significant_bits(picture, bits);
    png_uint_32 across, down, size;
    int unit;
    if (png_get_pHYs(png, info, &across, &down, &unit) && across && down && unit <= PNG_RESOLUTION_METER)
        ADD_NUMBERS(picture, TAG_RESOLUTION, unit ? UNIT_METRE : UNIT_UNKNOWN, across, 1, down, 1);
    png_timep time;
    if (png_get_tIME(png, info, &time))
        ADD_NUMBERS(picture, TAG_TIME, time->year, time->month, time->day, time->hour, time->minute,
                    time->second);
    png_bytep exif;
    if (png_get_eXIf_1(png, info, &size, &exif)) vt_picture_add(picture, TAG_EXIF, (vt_bytes){exif, size});
}
