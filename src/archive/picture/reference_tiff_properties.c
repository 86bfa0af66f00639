/* Puts the tags that libtiff gives unaltered into the terms of the view. */
#include "archive/picture/reference_tiff.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

/* Like libtiff's own programs, this takes a map with no value above 255 to have 8 bits. */
void vt_tiff_add_palette(vt_reference *reference, const vt_tiff_handle *page, uint32_t depth) {
    uint16_t *map[3];
    if (!page->file->call->TIFFGetField(page->tiff, TIFFTAG_COLORMAP, &map[0], &map[1], &map[2])) return;
    size_t count = (size_t)1 << depth;
    uint32_t scale = 257;
    for (size_t i = 0; i < 3 * count; i++)
        if (map[i % 3][i / 3] > 255) scale = 1;
    vt_buffer palette = {0};
    uint8_t *entries = vt_buffer_extend(&palette, 8 * count);
    for (size_t i = 0; entries && i < 4 * count; i++)
        vt_tiff_put_sample(entries, i, 16, i % 4 == 3 ? 65535 : map[i % 4][i / 4] * scale);
    vt_picture_add(&reference->picture, TAG_PALETTE, vt_buffer_bytes(&palette));
    reference->picture.bodies.failed |= palette.failed;
    vt_buffer_free(&palette);
}

/* False if the value is too small or too large to be compared as a fraction. */
static bool make_fraction(double value, uint32_t fraction[2]) {
    if (!(value >= 1.0 / 256 && value < 1 << 24)) return false;
    fraction[1] = value < 1 ? 1u << 31 : 1u << (30 - ilogb(value));
    fraction[0] = (uint32_t)(value * fraction[1]);
    return true;
}

static void add_geometry(vt_reference *reference, const vt_tiff_handle *page) {
    const vt_tiff_functions *call = page->file->call;
    float across = 0, down = 0;
    uint16_t unit = RESUNIT_INCH, orientation = 0;
    call->TIFFGetField(page->tiff, TIFFTAG_XRESOLUTION, &across);
    call->TIFFGetField(page->tiff, TIFFTAG_YRESOLUTION, &down);
    call->TIFFGetField(page->tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    uint32_t numbers[5] = {unit == RESUNIT_INCH   ? UNIT_INCH
                           : unit == RESUNIT_NONE ? UNIT_UNKNOWN
                                                  : UNIT_CENTIMETRE};
    if (make_fraction(across, numbers + 1) && make_fraction(down, numbers + 3))
        vt_picture_add_numbers(&reference->picture, TAG_RESOLUTION, numbers, 5);
    else if (across != 0 || down != 0)
        reference->vouches &= ~VT_TAG_BIT(TAG_RESOLUTION);
    if (call->TIFFGetField(page->tiff, TIFFTAG_ORIENTATION, &orientation))
        vt_picture_add_numbers(&reference->picture, TAG_ORIENTATION, &(uint32_t){orientation}, 1);
}

static void add_record(vt_reference *reference, const vt_tiff_handle *page, uint32_t field, uint32_t tag) {
    uint32_t size = 0;
    const uint8_t *bytes = NULL;
    if (page->file->call->TIFFGetField(page->tiff, field, &size, &bytes) && size &&
        size <= PICTURE_MAX_PROPERTY)
        vt_picture_add(&reference->picture, tag, (vt_bytes){bytes, size});
}

static void add_texts(vt_reference *reference, const vt_tiff_handle *page) {
    static const struct {
        uint32_t field;
        const char *name;
    } texts[] = {
        {TIFFTAG_DOCUMENTNAME, "DocumentName"},
        {TIFFTAG_IMAGEDESCRIPTION, "ImageDescription"},
        {TIFFTAG_MAKE, "Make"},
        {TIFFTAG_MODEL, "Model"},
        {TIFFTAG_PAGENAME, "PageName"},
        {TIFFTAG_SOFTWARE, "Software"},
        {TIFFTAG_DATETIME, "DateTime"},
        {TIFFTAG_ARTIST, "Artist"},
        {TIFFTAG_HOSTCOMPUTER, "HostComputer"},
        {TIFFTAG_COPYRIGHT, "Copyright"},
    };
    for (size_t i = 0; i < VT_COUNT(texts); i++) {
        const char *text = NULL;
        if (!page->file->call->TIFFGetField(page->tiff, texts[i].field, &text) || !text || !*text) continue;
        vt_bytes pieces[4] = {vt_text_bytes(texts[i].name), [3] = vt_text_bytes(text)};
        vt_reference_add_text(reference, pieces, 0xF);
    }
}

void vt_tiff_add_properties(vt_reference *reference, const vt_tiff_handle *page) {
    reference->vouches = VT_TAG_BIT(TAG_PALETTE);
    if (page->file->has_ignored_tag) return; /* it does not say which in a way that a program can use */
    reference->vouches |= VT_TAG_BIT(TAG_RESOLUTION) | VT_TAG_BIT(TAG_ORIENTATION) | VT_TAG_BIT(TAG_PROFILE) |
                          VT_TAG_BIT(TAG_XMP) | VT_TAG_BIT(TAG_TEXT);
    add_geometry(reference, page);
    add_record(reference, page, TIFFTAG_ICCPROFILE, TAG_PROFILE);
    add_record(reference, page, TIFFTAG_XMLPACKET, TAG_XMP);
    add_texts(reference, page);
}
