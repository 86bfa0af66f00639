/* Works out from a directory what a page's samples mean and where they lie. Where a tag that the standard
 * requires is missing, it assumes what libtiff's programs do. */
#include "tiff.h"

enum { ASSOCIATED = 1, UNASSOCIATED = 2, COREL_UNASSOCIATED = 999 }; /* values of ExtraSamples */

static uint32_t number(const tiff_page *page, uint32_t tag, uint32_t usual) {
    return tiff_number(&page->directory, tag, 0, usual);
}

static uint32_t take_number(const tiff_page *page, uint32_t tag, uint32_t usual) {
    tiff_take(&page->directory, tag);
    return number(page, tag, usual);
}

static _Noreturn void bad_page(const tiff_page *page, const char *cause) {
    damaged(cause, page->directory.offset);
}

static uint32_t read_side(const tiff_page *page, uint32_t value) {
    if (!value) bad_page(page, "the width or height of a picture or of its tiles is missing or 0");
    if (value > PICTURE_MAX_SIDE) too_large("a side is longer than 16777216 pixels", page->directory.offset);
    return value;
}

static void read_coding(tiff_page *page) {
    page->compression = number(page, COMPRESSION, CODING_NONE);
    if (page->compression == CODING_OLD_DEFLATE) page->compression = CODING_DEFLATE;
    page->has_predictor = (page->compression == CODING_LZW || page->compression == CODING_DEFLATE) &&
                          number(page, PREDICTOR, 1) != 1;
    page->is_reversed = number(page, FILL_ORDER, 1) == 2;
    if (tiff_is_fax(page))
        page->fax_options = number(page, page->compression == CODING_GROUP_4 ? T6_OPTIONS : T4_OPTIONS, 0);
    uint32_t configuration = page->samples > 1 ? number(page, PLANAR_CONFIGURATION, 1) : 1;
    if (configuration != 1 && configuration != 2) bad_page(page, "PlanarConfiguration is neither 1 nor 2");
    page->is_planar = configuration == 2;
}

static bool has_colour_map(const tiff_page *page) {
    const tiff_entry *map = tiff_find(&page->directory, COLOUR_MAP);
    if (map && !map->is_sound) damaged("the colour map lies past the end of the file", map->offset);
    return map && tiff_has_integers(map) && page->depth <= 16 && map->count == 3u << page->depth;
}

static uint32_t read_photometric(const tiff_page *page) {
    uint32_t guess = page->samples >= 3  ? PHOTO_RGB
                     : tiff_is_fax(page) ? PHOTO_WHITE_IS_ZERO
                                         : PHOTO_BLACK_IS_ZERO;
    if (!tiff_find(&page->directory, PHOTOMETRIC))
        warn("PhotometricInterpretation is missing, and is guessed", page->directory.offset);
    uint32_t photometric = number(page, PHOTOMETRIC, guess);
    if (photometric == PHOTO_YCBCR && page->samples == 1) return PHOTO_BLACK_IS_ZERO;
    if (photometric != PHOTO_PALETTE || has_colour_map(page)) return photometric;
    if (page->depth < 8) bad_page(page, "a palette picture has no colour map of the right size");
    warn("a palette picture has no colour map of the right size, and is shown without",
         page->directory.offset);
    return page->samples == 3 ? PHOTO_RGB : PHOTO_BLACK_IS_ZERO;
}

/* Section 21. Within JPEG, the frame says how it is subsampled. */
static void read_subsampling(tiff_page *page) {
    page->block_width = page->block_height = 1;
    if (page->photometric != PHOTO_YCBCR || tiff_is_colour_jpeg(page)) return;
    uint32_t across = tiff_number(&page->directory, YCBCR_SUBSAMPLING, 0, 2);
    uint32_t down = tiff_number(&page->directory, YCBCR_SUBSAMPLING, 1, 2);
    if (!across || 4 % across || !down || 4 % down) bad_page(page, "YCbCrSubSampling is not 1, 2 or 4");
    page->block_width = across;
    page->block_height = down;
}

/* Section 18. The view has premultiplied alpha only where 0 is black; elsewhere such a sample becomes a
 * picture of its own, like any other extra one. */
static void read_samples(tiff_page *page) {
    static const uint8_t colours[] = {1, 1, 3, 1, 1, 4, 3};
    page->colours = colours[page->photometric];
    if (page->samples < page->colours) bad_page(page, "a pixel has too few samples for its colours");
    bool may_be_premultiplied = page->photometric == PHOTO_BLACK_IS_ZERO || page->photometric == PHOTO_RGB ||
                                page->photometric == PHOTO_PALETTE;
    page->alpha = ALPHA_NONE;
    for (uint32_t sample = page->colours; sample < page->samples && !page->alpha; sample++) {
        uint32_t kind = tiff_number(&page->directory, EXTRA_SAMPLES, sample - page->colours, 0);
        if (kind == UNASSOCIATED || kind == COREL_UNASSOCIATED) page->alpha = ALPHA_STRAIGHT;
        if (kind == ASSOCIATED && may_be_premultiplied) page->alpha = ALPHA_PREMULTIPLIED;
        page->alpha_sample = sample;
    }
    if (tiff_is_fax(page) && (page->depth != 1 || tiff_stride(page) != 1))
        bad_page(page, "fax compression is used for more than one bit in a pixel");
}

/* Some writers use the tags of strips for tiles. */
static const tiff_entry *take_either(const tiff_page *page, uint32_t for_tiles, uint32_t for_strips) {
    const tiff_entry *of_tiles = tiff_take(&page->directory, for_tiles);
    const tiff_entry *of_strips = tiff_take(&page->directory, for_strips);
    return of_tiles && (page->is_tiled || !of_strips) ? of_tiles : of_strips;
}

/* Sections 3 and 15 */
static void read_tiling(tiff_page *page) {
    static byte_list offsets, sizes;
    page->is_tiled = number(page, TILE_WIDTH, 0) || number(page, TILE_LENGTH, 0);
    uint32_t strip_height = smaller(number(page, ROWS_PER_STRIP, 0), page->height);
    if (!strip_height) strip_height = page->height;
    page->tile_width = page->is_tiled ? read_side(page, number(page, TILE_WIDTH, 0)) : page->width;
    page->tile_height = page->is_tiled ? read_side(page, number(page, TILE_LENGTH, 0)) : strip_height;
    page->tiles_across = divide_up(page->width, page->tile_width);
    page->tiles_down = divide_up(page->height, page->tile_height);
    uint64_t count = (uint64_t)page->tiles_across * page->tiles_down * (page->is_planar ? page->samples : 1);

    page->offsets = take_either(page, TILE_OFFSETS, STRIP_OFFSETS);
    if (!page->offsets || page->offsets->count < count)
        bad_page(page, "there are fewer strips or tiles than the picture needs");
    if (!tiff_has_integers(page->offsets))
        damaged("the offsets of the strips or tiles cannot be read", page->offsets->offset);
    page->offset_values = tiff_values(page->offsets, &offsets);

    page->sizes = take_either(page, TILE_BYTE_COUNTS, STRIP_BYTE_COUNTS);
    if (page->sizes && (page->sizes->count < count || !tiff_has_integers(page->sizes))) page->sizes = NULL;
    if (page->sizes)
        page->size_values = tiff_values(page->sizes, &sizes);
    else
        warn("the sizes of the strips or tiles are missing", page->directory.offset);
}

void tiff_describe(tiff_page *page) {
    page->depth = take_number(page, BITS_PER_SAMPLE, 1);
    page->samples = take_number(page, SAMPLES_PER_PIXEL, 1);
    if (!page->depth || !page->samples) bad_page(page, "a pixel has no bits");
    read_coding(page);
    page->photometric = read_photometric(page);
    read_subsampling(page);
    tiff_refuse_variants(page);
    page->width = read_side(page, take_number(page, IMAGE_WIDTH, 0));
    page->height = read_side(page, take_number(page, IMAGE_LENGTH, 0));
    read_samples(page);
    read_tiling(page);
}
