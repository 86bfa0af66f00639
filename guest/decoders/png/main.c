/* The PNG decoder (ISO/IEC 15948). Properties may stand after the pixels in the file and come before them in
 * the view, so it walks over all the chunks first, and then returns to the pixels. */
#include "png.h"

static void read_signature(png_file *png) {
    static const uint8_t signature[8] = {137, 'P', 'N', 'G', '\r', '\n', 26, '\n'};
    for (uint32_t i = 0; i < 8; i++) {
        uint32_t byte = read_byte(&png->in);
        if (byte == signature[i]) continue;
        damaged(i >= 4 && (byte == '\r' || byte == '\n')
                    ? "the PNG signature is wrong, as if line ends had been converted"
                    : "the PNG signature is wrong",
                i);
    }
}

/* 11.2.2 */
static void read_header(png_file *png) {
    static const struct {
        uint8_t colour, samples, depths; /* the sum of those allowed */
    } colour_types[7] = {
        [0] = {COLOUR_GREY, 1, 1 + 2 + 4 + 8 + 16},
        [2] = {COLOUR_RGB, 3, 8 + 16},
        [3] = {COLOUR_PALETTE, 1, 1 + 2 + 4 + 8},
        [4] = {COLOUR_GREY, 2, 8 + 16},
        [6] = {COLOUR_RGB, 4, 8 + 16},
    };
    chunk_begin(png);
    if (png->chunk.type == CHUNK('C', 'g', 'B', 'I')) unsupported("Apple's CgBI variant of PNG", 8);
    if (png->chunk.type != CHUNK('I', 'H', 'D', 'R') || png->chunk.left != 13)
        damaged("the first chunk is not an IHDR of 13 bytes", 8);
    const uint8_t *header = chunk_read_all(png).data;
    uint32_t width = big32(header), height = big32(header + 4), depth = header[8], type = header[9];
    if (!width || !height || width > INT32_MAX || height > INT32_MAX)
        damaged("the width or the height is impossible", 16);
    if (type > 6 || !colour_types[type].colour) damaged("the colour type is not one of PNG's", 25);
    if (depth & (depth - 1) || !(depth & colour_types[type].depths))
        damaged("the bit depth is not one that the colour type allows", 24);
    if (header[10] || header[11] || header[12] > 1)
        damaged("the method of compression, filtering or interlace is not one of PNG's", 26);
    /* Deflate makes at most 1032 bytes of one. */
    if ((uint64_t)width * colour_types[type].samples * depth / 8 > 1032 * png->in.limit / height)
        damaged("the file is too short for a picture of the size that it claims", 16);
    if (width > PICTURE_MAX_SIDE || height > PICTURE_MAX_SIDE)
        too_large("a side of the picture has more than 16777216 pixels", 16);
    png->width = width;
    png->height = height;
    png->depth = depth;
    png->colour = colour_types[type].colour;
    png->samples = colour_types[type].samples;
    png->has_alpha = type >= 4;
    png->interlaced = header[12];
}

/* 11.2.3 */
static void read_palette(png_file *png) {
    uint32_t size = png->chunk.left;
    bool needed = png->colour == COLOUR_PALETTE, well_formed = size && size % 3 == 0 && size <= 3 * 256;
    if (png->palette_size) damaged("there is a second PLTE chunk", png->chunk.offset);
    if (needed && !well_formed) damaged("the PLTE chunk has an impossible length", png->chunk.offset);
    if (!well_formed || png->colour == COLOUR_GREY || png->data_offset) {
        warn("a PLTE chunk that is wrong or out of place is left out of the view", png->chunk.offset);
        chunk_end(png);
        return;
    }
    const uint8_t *colours = chunk_read_all(png).data;
    png->palette_size = needed ? smaller(size / 3, 1u << png->depth) : size / 3;
    for (uint32_t entry = 0; entry < png->palette_size; entry++)
        for (uint32_t i = 0; i < 8; i++) png->palette[entry][i] = i < 6 ? colours[3 * entry + i / 2] : 255;
}

static void note_data(png_file *png, uint32_t previous_type) {
    if (png->colour == COLOUR_PALETTE && !png->palette_size)
        damaged("no PLTE chunk comes before the pixels", png->chunk.offset);
    if (png->data_offset && previous_type != IDAT)
        warn("an IDAT chunk that stands apart from the others is passed over", png->chunk.offset);
    if (!png->data_offset) png->data_offset = png->chunk.offset;
    chunk_skip(png);
}

static void read_end(png_file *png) {
    if (!png->data_offset) damaged("there is no IDAT chunk", png->chunk.offset);
    chunk_end(png);
    if (reader_offset(&png->in) < png->in.limit)
        warn("bytes after the end of the picture are left out of the view", reader_offset(&png->in));
}

/* 5.6 */
static void walk_chunks(png_file *png) {
    for (;;) {
        uint32_t previous_type = png->chunk.type;
        if (!reader_fill(&png->in)) damaged("the file ends without an IEND chunk", png->in.limit);
        chunk_begin(png);
        switch (png->chunk.type) {
        case CHUNK('I', 'H', 'D', 'R'): damaged("there is a second IHDR chunk", png->chunk.offset);
        case CHUNK('P', 'L', 'T', 'E'): read_palette(png); break;
        case IDAT: note_data(png, previous_type); break;
        case CHUNK('I', 'E', 'N', 'D'): read_end(png); return;
        default:
            if (chunk_is_critical(png) && chunk_end(png))
                unsupported(chunk_named(png, "a critical chunk of the unknown type ...."), png->chunk.offset);
            png_take_ancillary(png);
        }
    }
}

int main(void) {
    static png_file png;
    reader_open(&png.in, 0, input_size());
    read_signature(&png);
    read_header(&png);
    send_header(png.width, png.height, png.colour, png.depth, png.has_alpha ? ALPHA_STRAIGHT : ALPHA_NONE);
    walk_chunks(&png);
    if (png.palette_size) send_property(TAG_PALETTE, (span){(uint8_t *)png.palette, 8 * png.palette_size}, 0);
    png_send_rows(&png);
    return 0;
}
