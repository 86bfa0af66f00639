/* Reads the file header, every version of the information header, the masks, the palette and the profile. */
#include "bmp.h"

enum { INFO = 14 }; /* the offset of the information header; the offsets below are within it */
enum {
    COMPRESSION = 16,
    DENSITY = 24,
    COLOURS_USED = 32,
    MASKS = 40,
    SPACE = 56,
    INTENT = 108,
    PROFILE = 112
};
enum { CORE_SIZE = 12, WINDOWS_SIZE = 40, OS2_SIZE = 64, VERSION_4_SIZE = 108, VERSION_5_SIZE = 124 };

static uint8_t info[VERSION_5_SIZE]; /* a field that the file's version lacks is zero */
static uint32_t info_size;

static bool is_windows_size(uint32_t size) {
    return size == WINDOWS_SIZE || size == 52 || size == 56 || size == VERSION_4_SIZE ||
           size == VERSION_5_SIZE;
}

static void read_headers(bmp_file *bmp) {
    uint8_t head[INFO];
    reader_open(&bmp->in, 0, input_size());
    read_bytes(&bmp->in, head, INFO);
    if (!same_bytes(head, "BM", 2)) damaged("the signature is wrong", 0);
    bmp->pixels = little32(head + 10);
    read_bytes(&bmp->in, info, 4);
    info_size = little32(info);
    if (info_size != CORE_SIZE && !is_windows_size(info_size) && (info_size < 16 || info_size > OS2_SIZE))
        damaged("no version of the header has this size", INFO);
    read_bytes(&bmp->in, info + 4, info_size - 4);
    bool is_core = info_size == CORE_SIZE;
    bmp->width = is_core ? little16(info + 4) : little32(info + 4);
    bmp->height = is_core ? little16(info + 6) : little32(info + 8);
    bmp->bits = little16(info + (is_core ? 10 : 14));
    bmp->compression = little32(info + COMPRESSION);
    bmp->is_top_down = bmp->height >> 31;
    if (bmp->is_top_down) bmp->height = -bmp->height;
    if (!bmp->width || bmp->width >> 31 || !bmp->height) damaged("the picture has no pixels", INFO + 4);
}

static void check_coding(const bmp_file *bmp) {
    uint32_t bits = bmp->bits, compression = bmp->compression;
    const uint64_t place = INFO + COMPRESSION;
    if (compression == MASKED && bits == 1) unsupported("OS/2's Huffman coding", place);
    if (compression == HOLDS_JPEG && bits == 24 && !is_windows_size(info_size))
        unsupported("OS/2's runs of 24-bit pixels", place);
    if (compression == HOLDS_JPEG) unsupported("a JPEG inside a bitmap", place);
    if (compression == HOLDS_PNG) unsupported("a PNG inside a bitmap", place);
    if (compression > MASKED_WITH_ALPHA) unsupported("an unknown kind of compression", place);
    if (bits == 64) unsupported("64 bits in a pixel", INFO + 14);
    bool fits = compression == RUNS_OF_8   ? bits == 8
                : compression == RUNS_OF_4 ? bits == 4
                : compression != PLAIN     ? bits == 16 || bits == 32
                                           : bits == 24 || (bits && bits <= 32 && !(bits & (bits - 1)));
    if (!fits) damaged("the bits in a pixel are impossible, or do not suit the compression", INFO + 14);
    if (bmp->width > PICTURE_MAX_SIDE || bmp->height > PICTURE_MAX_SIDE)
        too_large("a side has more than 16777216 pixels", INFO + 4);
    uint64_t row_size = ((uint64_t)bmp->width * bits + 7) / 8, stride = (row_size + 3) / 4 * 4;
    bool has_runs = compression == RUNS_OF_8 || compression == RUNS_OF_4;
    if (bmp->pixels + (has_runs ? 0 : stride * (bmp->height - 1) + row_size) > bmp->in.limit)
        damaged("the file ends too soon", bmp->in.limit);
}

static bit_field field_of(uint32_t mask, uint32_t bits) {
    bit_field field = {0};
    if (bits == 16) mask &= 0xFFFF;
    for (; mask && !(mask & 1); mask >>= 1) field.shift++;
    for (; mask & 1; mask >>= 1) field.bits++;
    if (mask) damaged("the bits of a mask are not side by side", INFO + MASKS);
    if (field.bits > 16) unsupported("more than 16 bits in a sample", INFO + MASKS);
    return field;
}

static void read_masks(bmp_file *bmp) {
    static const uint32_t plain[2][4] = {{0x7C00, 0x3E0, 0x1F}, {0xFF0000, 0xFF00, 0xFF}};
    uint32_t end = bmp->compression == PLAIN ? 0 : bmp->compression == MASKED ? MASKS + 12 : MASKS + 16;
    if (end > info_size) read_bytes(&bmp->in, info + info_size, end - info_size);
    bmp->depth = 8;
    for (uint32_t i = 0; i < 4; i++) {
        bmp->fields[i] = field_of(end ? little32(info + MASKS + 4 * i) : plain[bmp->bits > 16][i], bmp->bits);
        if (bmp->fields[i].bits > 8) bmp->depth = 16;
    }
    bmp->samples = bmp->fields[3].bits ? 4 : 3;
}

/* With more than 8 bits in a pixel it only suggests colours. */
static void send_palette(bmp_file *bmp) {
    static uint8_t palette[256 * 8];
    uint64_t start = reader_offset(&bmp->in);
    if (bmp->pixels < start) damaged("the pixels start within the header", 10);
    uint32_t entry_size = info_size == CORE_SIZE ? 3 : 4, count = little32(info + COLOURS_USED);
    if (bmp->bits <= 8 && (!count || count > 1u << bmp->bits)) count = 1u << bmp->bits;
    count = smaller(smaller(count, 256), (uint32_t)(bmp->pixels - start) / entry_size);
    if (!count && bmp->bits <= 8) damaged("the palette is missing", start);
    for (uint32_t i = 0; i < count; i++) {
        uint8_t entry[4];
        read_bytes(&bmp->in, entry, entry_size);
        for (uint32_t k = 0; k < 8; k++) palette[8 * i + k] = k < 6 ? entry[2 - k / 2] : 255;
    }
    if (count) send_property(TAG_PALETTE, (span){palette, 8 * count}, start);
}

static void send_significant_bits(const bmp_file *bmp) {
    uint32_t bits[4];
    bool is_scaled = false;
    for (uint32_t i = 0; i < bmp->samples; i++) {
        bits[i] = bmp->fields[i].bits ? bmp->fields[i].bits : 1;
        is_scaled |= bits[i] != bmp->depth;
    }
    if (is_scaled) send_numbers(TAG_SIGNIFICANT_BITS, bits, bmp->samples);
}

static void send_profile(bmp_file *bmp, bool is_linked) {
    uint64_t offset = INFO + (uint64_t)little32(info + PROFILE);
    uint32_t size = little32(info + PROFILE + 4);
    if (!size || offset + size > bmp->in.limit) {
        warn("the colour profile is missing", INFO + PROFILE);
    } else if (size > PICTURE_MAX_PROPERTY) {
        leave_out(TAG_PROFILE, offset);
    } else {
        uint8_t *profile = allocate(size);
        reader_seek(&bmp->in, offset);
        read_bytes(&bmp->in, profile, size);
        if (is_linked)
            send_other("BMP profile's file name", (span){profile, size}, offset);
        else
            send_property(TAG_PROFILE, (span){profile, size}, offset);
    }
}

/* The name of a colour space is stored backwards. The end points and gammas of a calibrated one stay in the
 * header, which is kept. */
static void send_colour_space(bmp_file *bmp) {
    uint32_t intent = little32(info + INTENT);
    if (same_bytes(info + SPACE, "BGRs", 4) || same_bytes(info + SPACE, " niW", 4))
        send_numbers(TAG_INTENT, &(uint32_t){intent == 2 ? 1 : intent == 1 ? 2 : intent == 8 ? 3 : 0}, 1);
    if (same_bytes(info + SPACE, "DEBM", 4)) send_profile(bmp, false);
    if (same_bytes(info + SPACE, "KNIL", 4)) send_profile(bmp, true);
}

void bmp_begin(bmp_file *bmp) {
    read_headers(bmp);
    check_coding(bmp);
    bmp->samples = 1;
    bmp->depth = bmp->bits;
    if (bmp->bits > 8) read_masks(bmp);
    send_header(bmp->width, bmp->height, bmp->bits > 8 ? COLOUR_RGB : COLOUR_PALETTE, bmp->depth,
                bmp->samples == 4 ? ALPHA_STRAIGHT : ALPHA_NONE);
    send_palette(bmp);
    if (bmp->bits > 8) send_significant_bits(bmp);
    uint32_t across = little32(info + DENSITY), down = little32(info + DENSITY + 4);
    if (across && down && !((across | down) >> 31))
        send_numbers(TAG_RESOLUTION, (uint32_t[]){UNIT_METRE, across, 1, down, 1}, 5);
    if (info_size >= VERSION_4_SIZE) send_colour_space(bmp);
    if (info_size >= OS2_SIZE) send_other("BMP header", (span){info, info_size}, INFO);
}
